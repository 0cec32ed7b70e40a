// Where a running job stands, and how long it still needs.
#pragma once

#include <chrono>
#include <cstdint>

#include "cli/output/progress_display.h"
#include "coordinator/job.h"

namespace cmcrt {

/// Begins from the planner's forecast, and moves to the measured pace as results come in.
class JobProgress {
 public:
  JobProgress(unsigned threads, Backend backend) : threads_(threads), backend_(backend) {}

  /// Requires an unfinished job, and the same one each time.
  Progress of(const Job& job);

 private:
  unsigned threads_;
  Backend backend_;
  Forecast forecast_;
  uint64_t round_ = 0;
  uint64_t remaining_at_start_ = 0;  ///< Of the round, or when a resumed job was first seen.
  std::chrono::steady_clock::time_point start_;
  double slowdown_ = 1;  ///< Measured time over forecast time.
  double slowdown_at_start_ = 1;
};

}  // namespace cmcrt
