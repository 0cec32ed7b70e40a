// The values that pass between a job, the dispatcher and the workers.
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "common/work/task.h"
#include "search/scan/scanner.h"

namespace cmcrt {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point then) {
  return std::chrono::duration<double>(Clock::now() - then).count();
}

/// One pass of a job over its primes. It never changes, so any thread may read it. The round of a
/// scan has no plan, and each of its shards stands for a prime.
struct Round {
  std::string job;
  std::shared_ptr<const Plan> plan;
  std::string plan_bytes;  ///< As workers fetch it.
  uint64_t plan_id = 0;
  std::vector<CrtPrime> primes;
  std::vector<bool> counted;     ///< When the round was opened.
  uint32_t failures = 0;         ///< How many earlier rounds failed their check.
  double seconds_per_prime = 0;  ///< As forecast.
  std::shared_ptr<const Scan> scan;
  std::shared_ptr<const Scanner> checker;
  std::vector<Interval> shards;
};

struct WorkerInfo {
  std::string name;
  unsigned threads = 1;
  unsigned lanes = 1;
  bool referee = false;  ///< The coordinator's own thread that settles disputes.
  bool scans = false;    ///< Whether it takes shards.
};

/// A batch of primes in the hands of one worker.
struct Lease {
  uint64_t id = 0;
  std::shared_ptr<const Round> round;
  std::vector<uint64_t> indices;  ///< Into Round::primes.
  Task task;
  Clock::time_point issued;
  std::stop_token called_off;
};

/// Results that count.
struct Delivery {
  std::string worker;
  std::vector<uint64_t> indices;
  Result result;
};

struct Exclusion {
  std::string worker;
  std::string cause;
};

/// What has happened to a job since it last asked.
struct Harvest {
  std::vector<Delivery> deliveries;
  std::vector<Exclusion> exclusions;
  std::optional<std::string> failure;  ///< Why the job cannot go on.

  [[nodiscard]] bool empty() const { return deliveries.empty() && exclusions.empty() && !failure; }
};

}  // namespace cmcrt
