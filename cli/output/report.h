// What `curve` and `plan` print, as plain data, and its two formats.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/curve/curve.h"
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

struct CurveReport {
  Curve curve;
  PlanSummary summary;
  std::optional<Timings> timings{};
};

struct PlanReport {
  Request request;
  PlanSummary summary;
  Prediction prediction;
};

/// Each ends with a newline. docs/usage.md lists the keys.
std::string as_text(const CurveReport& report);
std::string as_text(const PlanReport& report);
std::string as_json(const CurveReport& report);
std::string as_json(const PlanReport& report);

}  // namespace cmcrt
