// What a request comes to, as plain data.
#pragma once

#include <functional>

#include "api/request.h"
#include "coordinator/planner/summary.h"

namespace cmcrt {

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

struct PolynomialReport {
  Problem problem;
  Invariant invariant;
  uint64_t class_number = 0;
  std::vector<Integer> coefficients;  ///< As JobState holds them.
  uint64_t m = 1;                     ///< The degree of V, for a decomposition.
};

using Outcome = std::variant<CurveReport, PolynomialReport, ClassGroupStructure>;

/// Takes the first request to its outcome: in this process, with checkpoints, or through a
/// coordinator. Those that will follow come with it, in case they can share its work.
using Runner = std::function<Outcome(std::span<const Request>)>;

/// What a request would cost.
struct PlanReport {
  std::optional<FieldRequest> field;  ///< The first, if there is one.
  PlanSummary summary;
  unsigned threads = 1;
  Backend backend = Backend::kPortable;
  Forecast forecast;
  double seconds = 0;  ///< On the clock.
  uint64_t bytes = 0;
};

}  // namespace cmcrt
