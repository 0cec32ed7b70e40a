// One job's dealings with the workers: what each may take, and what follows from its results,
// its failures and its silence.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "service/server/lease.h"
#include "service/server/ledger.h"
#include "service/server/sampler.h"

namespace cmcrt {

/// A connected worker that may be given work.
struct ConnectedWorker {
  const WorkerInfo& worker;
  bool is_away;  ///< It is stalled, or a job of higher priority has work for it.
  bool active;   ///< It holds work, or asks for some.
};

/// What a result showed of workers.
struct CheckOutcome {
  std::vector<std::string> confirmed;
  std::vector<Exclusion> refuted;
};

/// Not synchronised.
class JobQueue {
 public:
  using WorkerTest = std::function<bool(const ConnectedWorker&)>;
  /// Whether some worker passes the test.
  using AnyWorker = std::function<bool(const WorkerTest&)>;

  JobQueue(std::shared_ptr<const Round> round, AnyWorker any_worker);

  /// Goes on to the next round. Exclusions stay.
  void go_on_to(JobQueue next);

  [[nodiscard]] const std::shared_ptr<const Round>& round() const { return round_; }
  [[nodiscard]] uint64_t waiting() const { return ledger_.waiting(); }
  /// What a prime has lately cost a worker's thread.
  [[nodiscard]] double seconds_per_prime() const { return seconds_per_prime_; }

  /// Whether the worker can do this round, and is neither excluded from it nor resting.
  [[nodiscard]] bool suits(const WorkerInfo& worker) const;
  /// The next batch of a worker that suits, without its id, its time and its token; perhaps of no
  /// primes.
  Lease draw(const WorkerInfo& worker, Trust& trust, uint64_t pool_threads);

  CheckOutcome accept(const Lease& lease, const WorkerInfo& worker, Delivery delivery);
  void fail(const Lease& lease, const WorkerInfo& worker, const std::string& cause);
  /// The worker vanished while it held the lease.
  void lose(const Lease& lease, const WorkerInfo& worker);
  void put_back(const Lease& lease);
  /// Makes primes that had counted wait again.
  void reopen(std::span<const uint64_t> indices);

  /// Tells the job that a worker's arithmetic is wrong, and forgets its results that are held.
  void distrust(const Exclusion& exclusion);
  /// Ends the job if that exclusion was of the last worker.
  void fail_if_deserted(const Exclusion& exclusion);

  /// Offers the primes of a lease to others too if it is overdue, and says whether it was.
  bool reissue_if_overdue(const Lease& lease);
  /// Whether no result for the lease could count any more.
  [[nodiscard]] bool needless(const Lease& lease, const WorkerInfo& worker) const;

  /// Whether anything has happened in this round that can make a lease needless.
  [[nodiscard]] bool troubled() const { return !troubles_.empty(); }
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
    std::chrono::seconds rest{};  ///< How long it was last left alone for lack of memory.
    Clock::time_point rests_until;
  };
  struct Trouble {
    unsigned strikes = 0;
    unsigned reissues = 0;
  };

  [[nodiscard]] bool excluded(const std::string& name) const;
  [[nodiscard]] bool has_partner(const std::string& name, bool must_be_active) const;
  [[nodiscard]] std::string obstacle() const;
  [[nodiscard]] std::string name_of(uint64_t index) const;
  [[nodiscard]] bool is_probe() const;
  [[nodiscard]] bool is_sampling() const;
  [[nodiscard]] bool is_in_doubt(uint64_t index) const;
  [[nodiscard]] bool fold_counts(const Lease& lease) const;
  void order_folding(Lease& lease) const;
  [[nodiscard]] Ledger::Hold hold_for(const Lease& lease, size_t place,
                                      const WorkerInfo& worker) const;
  Voter voter(const WorkerInfo& worker);
  void note_pace(const Lease& lease, Standing& standing, const PhaseSeconds& times);
  void strike(const Lease& lease, unsigned weight, const std::string& cause);

  std::shared_ptr<const Round> round_;
  AnyWorker any_worker_;
  Ledger ledger_;
  Sampler sampler_;
  double seconds_per_prime_;
  double turnaround_per_prime_;  ///< From lease to report, with any waiting on the worker.
  std::unordered_map<std::string, Standing> standings_;
  std::unordered_map<uint64_t, Trouble> troubles_;  ///< By prime.
  Harvest harvest_;
  uint64_t harvest_residues_ = 0;
};

}  // namespace cmcrt
