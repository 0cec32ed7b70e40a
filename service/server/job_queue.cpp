#include "service/server/job_queue.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/error.h"
#include "search/scan/scan_job.h"
#include "service/server/batch_size.h"

namespace cmcrt {
namespace {

/// A worker that fails this many leases in a row gets no more of the job.
constexpr unsigned kMostFailuresInARow = 3;

/// A prime ends its job once 6 leases of it have failed, or 24 were lost with their workers.
constexpr unsigned kMostStrikes = 24;
constexpr unsigned kFailureStrikes = 4;

/// No more is handed out while 128 MiB of results wait for the job to add them up.
constexpr uint64_t kMostUnreapedResidues = uint64_t{1} << 24;

double blend(double average, double sample) {
  return average == 0 ? sample : 0.7 * average + 0.3 * sample;
}

}  // namespace

void check_result(const Lease& lease, const Result& result) {
  const std::vector<CrtPrime>& primes = lease.task.primes;
  if (lease.round->scan) rows_of_hits(*lease.round->checker, lease.task.shard, result.hits);
  const uint64_t count = lease.round->scan ? 0 : lease.round->plan->digit_count();
  if (result.primes.size() != primes.size()) {
    throw InputError("the result has " + std::to_string(result.primes.size()) +
                     " primes, but the batch has " + std::to_string(primes.size()));
  }
  for (size_t i = 0; i < primes.size(); ++i) {
    const Residues& residues = result.primes[i];
    const uint64_t p = primes[i].p;
    const auto refuse = [&](const std::string& what) {
      throw InputError("the result for p = " + std::to_string(p) + " " + what);
    };
    if (residues.p != p) refuse("names another prime");
    if (residues.values.size() != count) {
      refuse("has " + std::to_string(residues.values.size()) + " residues, but this stage has " +
             std::to_string(count));
    }
    if (residues.start >= p || std::ranges::max(residues.values) >= p) refuse("is not reduced");
  }
  for (const double seconds : result.times.seconds) {
    if (!(seconds >= 0 && seconds < 1e9)) throw InputError("the result has an impossible time");
  }
}

JobQueue::JobQueue(std::shared_ptr<const Round> round, AnyWorker any_worker)
    : round_(std::move(round)),
      any_worker_(std::move(any_worker)),
      ledger_(round_->counted, round_->failures > 0),
      seconds_per_prime_(round_->seconds_per_prime),
      turnaround_per_prime_(round_->seconds_per_prime) {}

void JobQueue::go_on_to(JobQueue next) {
  for (const auto& [name, standing] : standings_) {
    if (standing.excluded) next.standings_[name].excluded = true;
  }
  next.harvest_.exclusions = std::move(harvest_.exclusions);
  *this = std::move(next);
}

Lease JobQueue::draw(const WorkerInfo& worker, uint64_t pool_threads) {
  Lease lease;
  if (harvest_.failure || congested() || excluded(worker.name)) return lease;
  const Standing& standing = standings_[worker.name];
  lease.round = round_;
  if (round_->scan) {
    lease.indices = ledger_.take(voter(worker), 1);
    for (const uint64_t index : lease.indices) lease.task.shard = round_->shards[index];
    return lease;
  }
  lease.indices =
      ledger_.take(voter(worker), batch_size({.lanes = worker.lanes,
                                              .largest_done = standing.largest_done,
                                              .seconds_per_prime = standing.seconds_per_prime,
                                              .residue_count = round_->plan->digit_count(),
                                              .waiting = waiting(),
                                              .pool_threads = pool_threads}));
  for (const uint64_t index : lease.indices) {
    CrtPrime& prime = lease.task.primes.emplace_back(round_->primes[index]);
    // The start came from some worker and no check covers it, so after trouble it is found anew.
    if (round_->failures > 0 || troubles_.contains(index)) prime.start = kNoStart;
  }
  return lease;
}

void JobQueue::accept(const Lease& lease, const WorkerInfo& worker, Result result,
                      const std::vector<uint64_t>& digests) {
  const uint64_t size = lease.indices.size();
  const double turnaround = seconds_since(lease.issued) / static_cast<double>(size);
  const double claimed =
      (result.times.total() - result.times[Phase::kPlanning]) / static_cast<double>(size);
  const double seconds = claimed > 0 ? std::min(claimed, turnaround) : turnaround;
  Standing& standing = standings_[worker.name];
  standing.largest_done = std::max(standing.largest_done, size);
  standing.seconds_per_prime = blend(standing.seconds_per_prime, seconds);
  standing.failures_in_a_row = 0;
  standing.has_delivered = true;
  seconds_per_prime_ = blend(seconds_per_prime_, seconds);
  turnaround_per_prime_ = blend(turnaround_per_prime_, turnaround);

  Delivery delivery{worker.name, {}, {{}, result.times, std::move(result.hits)}};
  const Voter who = voter(worker);
  for (size_t i = 0; i < size; ++i) {
    const Verdict verdict = ledger_.judge(lease.indices[i], who, digests.empty() ? 0 : digests[i]);
    for (const std::string& name : verdict.confirmed) standings_[name].confirmed = true;
    for (const std::string& name : verdict.refuted) {
      exclude(name, "its residues for p = " + std::to_string(result.primes[i].p) +
                        " differ from those that the coordinator computed");
    }
    if (!verdict.counts) continue;
    delivery.indices.push_back(lease.indices[i]);
    if (round_->scan) continue;
    harvest_residues_ += result.primes[i].values.size();
    delivery.result.primes.push_back(std::move(result.primes[i]));
  }
  if (!delivery.indices.empty()) harvest_.deliveries.push_back(std::move(delivery));
}

void JobQueue::fail(const Lease& lease, const WorkerInfo& worker, const std::string& cause) {
  // The fault may lie in another worker's start, which the next attempt will not be given.
  const auto has_start = [](const CrtPrime& prime) { return prime.start != kNoStart; };
  if (std::ranges::any_of(lease.task.primes, has_start)) return strike(lease, 0, cause);
  Standing& standing = standings_[worker.name];
  // A worker that has never delivered says more about itself than about the primes.
  strike(lease, standing.has_delivered || worker.referee ? kFailureStrikes : 0,
         cause + " (worker " + worker.name + ")");
  if (worker.referee || ++standing.failures_in_a_row < kMostFailuresInARow) return;
  exclude(worker.name, "it failed repeatedly: " + cause);
}

void JobQueue::lose(const Lease& lease, const WorkerInfo& worker) {
  strike(lease, 1, "workers die on it, perhaps for lack of memory (the last: " + worker.name + ")");
}

void JobQueue::put_back(const Lease& lease) {
  for (size_t i = lease.indices.size(); i-- > 0;) ledger_.put_back(lease.indices[i]);
}

bool JobQueue::reissue_if_overdue(const Lease& lease) {
  // Patience doubles with each copy, so work that is merely slow is not copied without end.
  const auto trouble = troubles_.find(lease.indices.front());
  const int copies = trouble == troubles_.end() ? 0 : static_cast<int>(trouble->second.reissues);
  const double usual = turnaround_per_prime_ * static_cast<double>(lease.indices.size());
  if (seconds_since(lease.issued) < std::ldexp(1 + 3 * usual, copies)) return false;
  for (const uint64_t index : lease.indices) ++troubles_[index].reissues;
  put_back(lease);
  return true;
}

bool JobQueue::needless(const Lease& lease, const WorkerInfo& worker) const {
  return lease.round != round_ || excluded(worker.name) ||
         std::ranges::all_of(lease.indices, [&](uint64_t index) { return ledger_.settled(index); });
}

bool JobQueue::congested() const { return harvest_residues_ > kMostUnreapedResidues; }

Harvest JobQueue::reap() {
  harvest_residues_ = 0;
  return std::exchange(harvest_, {});
}

bool JobQueue::excluded(const std::string& name) const {
  const auto found = standings_.find(name);
  return found != standings_.end() && found->second.excluded;
}

Voter JobQueue::voter(const WorkerInfo& worker) {
  Voter voter{worker.name, worker.referee};
  if (round_->failures == 0) return voter;
  // After one failed round a worker with a good record may repeat its own work, so that a slow
  // partner does not set the pace. After two, only a worker that is alone may.
  voter.may_confirm_itself = (round_->failures == 1 && standings_[worker.name].confirmed) ||
                             !any_worker_([&](const std::string& name, bool stalled) {
                               return name != worker.name && !stalled && !excluded(name);
                             });
  return voter;
}

void JobQueue::exclude(const std::string& name, const std::string& cause) {
  if (std::exchange(standings_[name].excluded, true)) return;
  ledger_.strike_votes(name);
  harvest_.exclusions.push_back({name, cause});
  if (!any_worker_([&](const std::string& other, bool /*stalled*/) { return !excluded(other); })) {
    harvest_.failure = "no sound worker is left; the last was " + name + ", and " + cause;
  }
}

void JobQueue::strike(const Lease& lease, unsigned weight, const std::string& cause) {
  for (const uint64_t index : lease.indices) {
    if (!ledger_.settled(index) && (troubles_[index].strikes += weight) >= kMostStrikes) {
      harvest_.failure =
          (round_->scan ? "the shard from |D| = " + std::to_string(round_->shards[index].first)
                        : "the batch with p = " + std::to_string(round_->primes[index].p)) +
          " keeps failing: " + cause;
    }
  }
  put_back(lease);
}

}  // namespace cmcrt
