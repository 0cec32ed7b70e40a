// What `curve`, `plan` and `classgroup` print, as plain data, and as text and JSON.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/classgroup/structure.h"
#include "coordinator/finish/finished_curve.h"
#include "coordinator/planner/planner.h"
#include "coordinator/planner/summary.h"

namespace cmcrt {

struct Prediction {
  unsigned threads = 1;
  Backend backend = Backend::kPortable;
  Forecast forecast;
  double seconds = 0;  ///< On the clock.
  uint64_t bytes = 0;
};

Prediction predict(const Forecast& forecast, unsigned threads, Backend backend);

struct Timings {
  PhaseSeconds seconds;  ///< Summed over the threads.
  uint64_t crt_bytes = 0;
};

/// Which row of a request file a result is for.
struct RowLabel {
  uint64_t line = 0;
  std::string name;
};

struct CurveReport {
  std::vector<FinishedCurve> curves;  ///< At least one.
  PlanSummary summary;
  std::optional<Timings> timings{};
  std::optional<RowLabel> row{};  ///< With this, JSON takes one line.
};

struct PlanReport {
  Request request;
  PlanSummary summary;
  Prediction prediction;
};

/// Each ends with a newline. docs/usage.md lists the keys.
std::string as_text(const CurveReport& report);
std::string as_text(const PlanReport& report);
std::string as_text(const ClassGroupStructure& structure);
std::string as_json(const ClassGroupStructure& structure);
std::string as_json(const RowLabel& row, const std::string& error);
std::string as_json(const CurveReport& report);
std::string as_json(const PlanReport& report);

}  // namespace cmcrt
