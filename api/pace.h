// How fast a round is going, and how long its job still needs.
#pragma once

#include <chrono>
#include <deque>
#include <utility>

#include "cmcrt/options.h"
#include "coordinator/job.h"
#include "search/scan/scan_job.h"

namespace cmcrt {

/// Follows one round of a job, which must outlive it.
class Pace {
 public:
  /// It begins from the forecast for that many threads, and moves to the measured rate as results
  /// come. With 0 threads, nothing is known until then.
  Pace(const Job& job, Backend backend, unsigned threads);

  /// As forecast, on one thread.
  [[nodiscard]] double seconds_per_prime() const { return seconds_per_prime_; }
  /// Over the last half minute, or the last few results if those took longer; 0 if unknown.
  double primes_per_second();
  Progress progress();

 private:
  const Job& job_;
  unsigned threads_;
  double seconds_per_prime_;
  double later_primes_;  ///< The work of the next stage, in primes of this one.
  double final_seconds_;
  std::deque<std::pair<std::chrono::steady_clock::time_point, uint64_t>> remaining_;
};

inline constexpr const char* kSubfieldStage = "making the subfield";
inline constexpr const char* kScanningStage = "scanning";

/// Follows a scan, which must outlive it. Its shards all take about the same time for each |D|.
class ScanPace {
 public:
  explicit ScanPace(const ScanJob& job) : job_(job), before_(job.covered()) {}
  [[nodiscard]] Progress progress() const;

 private:
  const ScanJob& job_;
  uint64_t before_;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
};

/// Such as "stage 1 of 2".
inline std::string stage_name(unsigned stage, unsigned stages) {
  return "stage " + std::to_string(stage) + " of " + std::to_string(stages);
}

}  // namespace cmcrt
