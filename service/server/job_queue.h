// One job's dealings with the workers: what each may take, and what follows from its results,
// its failures and its silence.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "service/server/lease.h"
#include "service/server/ledger.h"

namespace cmcrt {

/// Throws InputError unless `result` has the shape and the ranges that the lease asks for,
/// and each of its hits has a row.
void check_result(const Lease& lease, const Result& result);

/// Not synchronised.
class JobQueue {
 public:
  using WorkerTest = std::function<bool(const std::string& name, bool stalled)>;
  /// Whether some connected worker passes the test.
  using AnyWorker = std::function<bool(const WorkerTest&)>;

  JobQueue(std::shared_ptr<const Round> round, AnyWorker any_worker);

  /// Goes on to the next round. Exclusions stay.
  void go_on_to(JobQueue next);

  [[nodiscard]] const std::shared_ptr<const Round>& round() const { return round_; }
  [[nodiscard]] uint64_t waiting() const { return ledger_.waiting(); }
  /// What a prime has lately cost a worker's thread.
  [[nodiscard]] double seconds_per_prime() const { return seconds_per_prime_; }

  /// The worker's next batch, with `round`, `indices` and `task` set; perhaps of no primes.
  Lease draw(const WorkerInfo& worker, uint64_t pool_threads);

  /// Takes a result that passed check_result. `digests` has one entry a prime if cross-checking.
  void accept(const Lease& lease, const WorkerInfo& worker, Result result,
              const std::vector<uint64_t>& digests);
  void fail(const Lease& lease, const WorkerInfo& worker, const std::string& cause);
  /// The worker vanished while it held the lease.
  void lose(const Lease& lease, const WorkerInfo& worker);
  void put_back(const Lease& lease);

  /// Offers the primes of a lease to others too if it is overdue, and says whether it was.
  bool reissue_if_overdue(const Lease& lease);
  /// Whether no result for the lease could count any more.
  [[nodiscard]] bool needless(const Lease& lease, const WorkerInfo& worker) const;

  /// Whether anything has happened in this round that can make a lease needless.
  [[nodiscard]] bool troubled() const { return !troubles_.empty() || round_->failures > 0; }
  /// Whether so many results wait to be reaped that no more is handed out.
  [[nodiscard]] bool congested() const;
  [[nodiscard]] bool has_harvest() const { return !harvest_.empty(); }
  Harvest reap();

 private:
  struct Standing {
    uint64_t largest_done = 0;
    double seconds_per_prime = 0;
    unsigned failures_in_a_row = 0;
    bool has_delivered = false;
    bool confirmed = false;  ///< Whether another party has matched one of its results.
    bool excluded = false;
  };
  struct Trouble {
    unsigned strikes = 0;
    unsigned reissues = 0;
  };

  [[nodiscard]] bool excluded(const std::string& name) const;
  Voter voter(const WorkerInfo& worker);
  void exclude(const std::string& name, const std::string& cause);
  void strike(const Lease& lease, unsigned weight, const std::string& cause);

  std::shared_ptr<const Round> round_;
  AnyWorker any_worker_;
  Ledger ledger_;
  double seconds_per_prime_;
  double turnaround_per_prime_;  ///< From lease to report, with any waiting on the worker.
  std::map<std::string, Standing> standings_;
  std::unordered_map<uint64_t, Trouble> troubles_;  ///< By prime.
  Harvest harvest_;
  uint64_t harvest_residues_ = 0;
};

}  // namespace cmcrt
