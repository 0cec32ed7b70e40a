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
  std::vector<Integer> roots{};   ///< For Root::kAll: those of H_D, from which the curves follow.
};

struct PolynomialReport {
  Problem problem;
  Invariant invariant;
  uint64_t class_number = 0;
  std::vector<Integer> coefficients;  ///< As JobState holds them.
  uint64_t m = 1;                     ///< The degree of V, for a decomposition.
};

/// Each of its rows has also gone to the options' on_row.
struct SearchReport : SearchResult {
  SearchRequest request;
};

using Outcome = std::variant<CurveReport, PolynomialReport, ClassGroupStructure, SearchReport>;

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

/// What a search would cost, to the end of its range.
struct SearchForecast {
  Interval range;
  uint64_t shards = 0;
  unsigned threads = 1;
  Backend backend = Backend::kPortable;
  double seconds = 0, cpu_seconds = 0;
  uint64_t bytes = 0;
};

}  // namespace cmcrt
