// The values that pass between a job, the dispatcher and the workers.
#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "common/lanes/backend.h"
#include "common/work/fold.h"
#include "coordinator/crt/explicit_crt.h"
#include "search/scan/scanner.h"

namespace cmcrt {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point then) {
  return std::chrono::duration<double>(Clock::now() - then).count();
}

/// What two results for one prime or shard are compared by.
struct Fingerprint {
  uint64_t digest = 0;
  uint64_t tally = 0;  ///< Of a shard, if it is known.

  [[nodiscard]] bool matches(const Fingerprint& other) const {
    return digest == other.digest && (tally == other.tally || tally == 0 || other.tally == 0);
  }
};

/// What a worker has said of one prime or shard.
struct Vote {
  std::string name;
  Fingerprint print;
  bool for_referee = false;  ///< Whether only the referee is to check it.
};

/// What a worker process needs for a round.
struct MemoryNeed {
  uint64_t shared_bytes = 0;
  std::array<uint64_t, kBackends.size()> thread_bytes{};  ///< By Backend.

  [[nodiscard]] uint64_t bytes(unsigned threads, Backend backend) const {
    return shared_bytes + threads * thread_bytes.at(static_cast<size_t>(backend));
  }
};

/// One pass of a job over its primes. It never changes, so any thread may read it. The round of a
/// scan has no plan, and each of its shards stands for a prime.
struct Round {
  std::string job;
  int priority = 0;
  std::shared_ptr<const Plan> plan;
  std::string plan_bytes;  ///< As workers fetch it.
  uint64_t plan_id = 0;
  std::vector<CrtPrime> primes;
  std::vector<bool> counted;     ///< When the round was opened.
  uint32_t failures = 0;         ///< How many earlier rounds failed their check.
  double seconds_per_prime = 0;  ///< As forecast.
  double check_rate = 0;         ///< Of the results, that is repeated; with 0, not even the first.
  MemoryNeed memory;
  std::shared_ptr<const ExplicitCrt> crt;  ///< Null if its primes cannot be folded.
  std::shared_ptr<const Scan> scan;
  std::shared_ptr<const Scanner> checker;
  std::vector<Interval> shards;
  /// An inquiry repeats primes that are in the sums already, to check these results for them.
  std::vector<std::pair<uint64_t, Vote>> claims;
};

struct WorkerInfo {
  std::string name;
  unsigned threads = 1;
  unsigned lanes = 1;
  bool referee = false;  ///< The coordinator's own thread that settles disputes.
  bool scans = false;    ///< Whether it takes shards.
  std::string host{};
  std::string backend{};
  uint64_t memory_bytes = 0;  ///< 0 if unknown.
  bool folds = false;

  /// The one that it names, or else the one that is nearest in its lanes.
  [[nodiscard]] Backend known_backend() const {
    return std::ranges::min(all_backends(), {}, [&](Backend each) {
      return std::tuple(to_string(each) != backend, lane_count(each) < lanes,
                        std::abs(static_cast<int>(lane_count(each)) - static_cast<int>(lanes)));
    });
  }
};

/// A batch of primes in the hands of one worker.
struct Lease {
  uint64_t id = 0;
  std::shared_ptr<const Round> round;
  std::vector<uint64_t> indices;  ///< Into Round::primes.
  std::vector<bool> sampled;      ///< Whose results are to be held until a second agrees.
  bool is_probation = false;
  Task task;
  Clock::time_point issued;
  std::stop_token called_off;

  [[nodiscard]] bool is_folded(size_t place) const {
    return task.folding && task.folding->inverses[place] != 0;
  }
  /// How many words its result has for the prime at that place, and for the fold.
  [[nodiscard]] uint64_t value_count(size_t place) const {
    return is_folded(place) ? 2 * task.folding->frame.power : round->plan->digit_count();
  }
  [[nodiscard]] uint64_t fold_words() const {
    return task.folding ? round->plan->residue_count() * task.folding->frame.record_words() : 0;
  }
};

/// A worker's answer to a lease. Once it has been judged, it holds only the primes that count.
struct Delivery {
  std::string worker;
  std::vector<uint64_t> indices;
  Result result;
  std::vector<Fingerprint> prints;
  std::shared_ptr<void> room;  ///< Its place in the Intake, if it took one.
};

struct Exclusion {
  std::string worker;
  std::string cause;
  bool is_wrong = false;      ///< Its arithmetic is, so all that it gave is in doubt.
  uint64_t fault_number = 0;  ///< Faults are numbered as they are found.
};

/// What has happened to a job since it last asked.
struct Harvest {
  std::vector<Delivery> deliveries;
  std::vector<Exclusion> exclusions;
  std::optional<std::string> failure;  ///< Why the job cannot go on.
  uint64_t repeated = 0;               ///< Results for primes that had one already.
  std::string waiting_for;             ///< Why no worker can take the job now, if none can.

  [[nodiscard]] bool empty() const { return deliveries.empty() && exclusions.empty() && !failure; }
};

}  // namespace cmcrt
