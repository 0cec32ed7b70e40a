#include "service/server/job_queue.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "api/formats/units.h"
#include "service/server/batch_size.h"

namespace cmcrt {
namespace {

/// A worker that fails this many leases in a row gets no more of the job.
constexpr unsigned kMostFailuresInARow = 3;

/// A prime ends its job once 6 leases of it have failed, or 24 were lost with their workers.
constexpr unsigned kMostStrikes = 24;
constexpr unsigned kFailureStrikes = 4;

/// A worker that runs out of memory rests from the job for a second, and then twice as long each
/// time.
constexpr std::chrono::seconds kLongestRest{300};

/// No more is handed out while 128 MiB of results wait for the job to add them up.
constexpr uint64_t kMostUnreapedResidues = uint64_t{1} << 24;

double blend(double average, double sample) {
  return average == 0 ? sample : 0.7 * average + 0.3 * sample;
}

}  // namespace

JobQueue::JobQueue(std::shared_ptr<const Round> round, AnyWorker any_worker)
    : round_(std::move(round)),
      any_worker_(std::move(any_worker)),
      ledger_(round_->counted),
      sampler_(*round_),
      seconds_per_prime_(round_->seconds_per_prime),
      turnaround_per_prime_(round_->seconds_per_prime) {
  for (const auto& [index, vote] : round_->claims) ledger_.reopen(index, &vote);
}

void JobQueue::go_on_to(JobQueue next) {
  for (const auto& [name, standing] : standings_) {
    if (standing.excluded) next.standings_[name].excluded = true;
  }
  next.harvest_.exclusions = std::move(harvest_.exclusions);
  *this = std::move(next);
}

bool JobQueue::suits(const WorkerInfo& worker) const {
  if (worker.referee) return true;
  if (round_->scan && !worker.scans) return false;
  if (worker.memory_bytes != 0 &&
      worker.memory_bytes < round_->memory.bytes(worker.threads, worker.known_backend()))
    return false;
  const auto found = standings_.find(worker.name);
  return found == standings_.end() ||
         (!found->second.excluded && found->second.rests_until <= Clock::now());
}

Lease JobQueue::draw(const WorkerInfo& worker, Trust& trust, uint64_t pool_threads) {
  Lease lease;
  if (harvest_.failure || congested()) return lease;
  const Standing& standing = standings_[worker.name];
  lease.round = round_;
  lease.indices = ledger_.take(
      voter(worker), round_->scan ? 1
                                  : batch_size({.lanes = worker.lanes,
                                                .largest_done = standing.largest_done,
                                                .seconds_per_prime = standing.seconds_per_prime,
                                                .residue_count = round_->plan->digit_count(),
                                                .waiting = waiting(),
                                                .pool_threads = pool_threads,
                                                .pair_words = round_->plan->pair_words()}));
  const size_t size = lease.indices.size();
  if (size == 0) return lease;
  lease.sampled.resize(size);
  if (round_->failures == 0 && !worker.referee && is_sampling()) {
    // No later check covers a scan, so there the referee stands in for a partner.
    const bool has_checker = round_->scan || has_partner(worker.name, /*must_be_active=*/false);
    lease.is_probation = trust.batches_on_probation > 0;
    lease.sampled = sampler_.choose(size, trust, has_checker);
    if (is_probe() && has_checker && round_->check_rate > 0) lease.sampled.assign(size, true);
  }
  if (round_->scan) {
    lease.task.shard = round_->shards[lease.indices.front()];
    return lease;
  }
  for (const uint64_t index : lease.indices) {
    CrtPrime& prime = lease.task.primes.emplace_back(round_->primes[index]);
    // The start came from some worker and no check covers it, so in doubt it is found anew.
    if (is_in_doubt(index)) prime.start = kNoStart;
  }
  if (worker.folds && round_->crt) order_folding(lease);
  return lease;
}

// Its own check cannot see a small number added to every trace, which would cost a whole stage.
bool JobQueue::is_probe() const { return round_->plan && round_->plan->stage == Stage::kProbe; }

// Once all primes are out, the check of the sums is nearer than a second result.
bool JobQueue::is_sampling() const { return round_->scan || is_probe() || ledger_.fresh() > 0; }

bool JobQueue::is_in_doubt(uint64_t index) const {
  return round_->failures > 0 || troubles_.contains(index) || ledger_.has_result(index);
}

// A fold counts whole or not at all, so it has only primes whose first result will count.
void JobQueue::order_folding(Lease& lease) const {
  constexpr size_t kMostFolded = 512;  // So that a call's batches fit in one message.
  FoldOrder order{round_->crt->frame(), std::vector<Integer>(lease.indices.size())};
  size_t count = 0;
  for (size_t i = 0; i < lease.indices.size() && count < kMostFolded; ++i) {
    if (lease.sampled[i] || is_in_doubt(lease.indices[i])) continue;
    order.inverses[i] = round_->crt->inverse(lease.indices[i]);
    ++count;
  }
  if (is_worth_folding(order.frame, count))
    lease.task.folding = std::make_shared<const FoldOrder>(std::move(order));
}

// Another worker may have been given some of its primes, when the lease was overdue.
bool JobQueue::fold_counts(const Lease& lease) const {
  for (size_t i = 0; i < lease.indices.size(); ++i) {
    const uint64_t index = lease.indices[i];
    if (lease.is_folded(i) && (ledger_.settled(index) || ledger_.has_result(index))) return false;
  }
  return true;
}

Ledger::Hold JobQueue::hold_for(const Lease& lease, size_t place, const WorkerInfo& worker) const {
  if (round_->failures == 0 && !(lease.sampled[place] && is_sampling())) return Ledger::Hold::kNo;
  return round_->scan && lease.is_probation && !has_partner(worker.name, /*must_be_active=*/true)
             ? Ledger::Hold::kForReferee
             : Ledger::Hold::kForAny;
}

CheckOutcome JobQueue::accept(const Lease& lease, const WorkerInfo& worker, Delivery delivery) {
  note_pace(lease, standings_[worker.name], delivery.result.times);
  const bool keeps_fold = fold_counts(lease);
  CheckOutcome outcome;
  Delivery kept{worker.name,
                {},
                {{}, delivery.result.times, std::move(delivery.result.found)},
                {},
                std::move(delivery.room)};
  if (keeps_fold) kept.result.fold = std::move(delivery.result.fold);
  harvest_residues_ += kept.result.fold.sums.size();
  const Voter who = voter(worker);
  for (size_t i = 0; i < lease.indices.size(); ++i) {
    const uint64_t index = lease.indices[i];
    if (lease.is_folded(i) && !keeps_fold) {
      ledger_.put_back(index);
      continue;
    }
    if (ledger_.has_result(index)) ++harvest_.repeated;
    const VoteCount votes_say =
        ledger_.judge(index, who, delivery.prints[i], hold_for(lease, i, worker));
    for (const std::string& name : votes_say.confirmed) {
      standings_[name].confirmed = true;
      outcome.confirmed.push_back(name);
    }
    for (const std::string& name : votes_say.refuted) {
      outcome.refuted.push_back(
          {name, "its result for " + name_of(index) + " differs from the coordinator's own", true});
    }
    if (!votes_say.counts) continue;
    kept.indices.push_back(index);
    kept.prints.push_back(delivery.prints[i]);
    if (round_->scan) continue;
    harvest_residues_ += delivery.result.primes[i].values.size();
    kept.result.primes.push_back(std::move(delivery.result.primes[i]));
  }
  if (kept.indices.empty()) kept.room.reset();
  // Also if none counts, since its time was spent.
  harvest_.deliveries.push_back(std::move(kept));
  return outcome;
}

void JobQueue::note_pace(const Lease& lease, Standing& standing, const PhaseSeconds& times) {
  const auto size = static_cast<double>(lease.indices.size());
  const double turnaround = seconds_since(lease.issued) / size;
  const double claimed = (times.total() - times[Phase::kPlanning]) / size;
  const double seconds = claimed > 0 ? std::min(claimed, turnaround) : turnaround;
  standing.largest_done = std::max(standing.largest_done, lease.indices.size());
  standing.seconds_per_prime = blend(standing.seconds_per_prime, seconds);
  standing.failures_in_a_row = 0;
  standing.has_delivered = true;
  seconds_per_prime_ = blend(seconds_per_prime_, seconds);
  turnaround_per_prime_ = blend(turnaround_per_prime_, turnaround);
}

void JobQueue::fail(const Lease& lease, const WorkerInfo& worker, const std::string& cause) {
  Standing& standing = standings_[worker.name];
  if (cause == kWorkerOutOfMemory && !worker.referee) {
    standing.rest = std::clamp(2 * standing.rest, std::chrono::seconds(1), kLongestRest);
    standing.rests_until = Clock::now() + standing.rest;
    return put_back(lease);
  }
  // The fault may lie in another worker's start, which the next attempt will not be given.
  const auto has_start = [](const CrtPrime& prime) { return prime.start != kNoStart; };
  if (std::ranges::any_of(lease.task.primes, has_start)) return strike(lease, 0, cause);
  // A worker that has never delivered says more about itself than about the primes.
  strike(lease, standing.has_delivered || worker.referee ? kFailureStrikes : 0,
         cause + " (worker " + worker.name + ")");
  if (worker.referee || ++standing.failures_in_a_row < kMostFailuresInARow) return;
  standing.excluded = true;
  fail_if_deserted(
      harvest_.exclusions.emplace_back(Exclusion{worker.name, "it failed repeatedly: " + cause}));
}

void JobQueue::lose(const Lease& lease, const WorkerInfo& worker) {
  strike(lease, 1, "workers die on it, perhaps for lack of memory (the last: " + worker.name + ")");
}

void JobQueue::put_back(const Lease& lease) {
  for (size_t i = lease.indices.size(); i-- > 0;) ledger_.put_back(lease.indices[i]);
}

void JobQueue::reopen(std::span<const uint64_t> indices) {
  for (size_t i = indices.size(); i-- > 0;) ledger_.reopen(indices[i]);
}

void JobQueue::distrust(const Exclusion& exclusion) {
  ledger_.strike_votes(exclusion.worker);
  harvest_.exclusions.push_back(exclusion);
}

void JobQueue::fail_if_deserted(const Exclusion& exclusion) {
  if (any_worker_([&](const ConnectedWorker& other) { return !excluded(other.worker.name); }))
    return;
  harvest_.failure =
      "no sound worker is left; the last was " + exclusion.worker + ", and " + exclusion.cause;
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
  return lease.round != round_ || (!worker.referee && excluded(worker.name)) ||
         std::ranges::all_of(lease.indices, [&](uint64_t index) { return ledger_.settled(index); });
}

bool JobQueue::congested() const { return harvest_residues_ > kMostUnreapedResidues; }

Harvest JobQueue::reap() {
  harvest_residues_ = 0;
  harvest_.waiting_for = obstacle();
  return std::exchange(harvest_, {});
}

bool JobQueue::excluded(const std::string& name) const {
  const auto found = standings_.find(name);
  return found != standings_.end() && found->second.excluded;
}

bool JobQueue::has_partner(const std::string& name, bool must_be_active) const {
  return any_worker_([&](const ConnectedWorker& other) {
    return !other.is_away && (other.active || !must_be_active) && other.worker.name != name &&
           suits(other.worker);
  });
}

std::string JobQueue::obstacle() const {
  if (any_worker_([&](const ConnectedWorker& any) { return suits(any.worker); })) return "";
  Backend backend{};
  const bool lacks_memory = any_worker_([&](const ConnectedWorker& any) {
    backend = any.worker.known_backend();
    return !round_->scan && !excluded(any.worker.name);
  });
  if (!lacks_memory) return "a sound worker to connect";
  const MemoryNeed& need = round_->memory;
  return "a worker with enough memory: " + format_bytes(need.shared_bytes) + ", and " +
         format_bytes(need.bytes(1, backend) - need.shared_bytes) + " for each of its threads";
}

std::string JobQueue::name_of(uint64_t index) const {
  return round_->scan ? "the shard from |D| = " + std::to_string(round_->shards[index].first)
                      : "p = " + std::to_string(round_->primes[index].p);
}

Voter JobQueue::voter(const WorkerInfo& worker) {
  Voter voter{worker.name, worker.referee};
  if (round_->failures == 0) {
    // An inquiry can wait for a partner that is not asking just now.
    if (!has_partner(worker.name, /*must_be_active=*/round_->claims.empty()))
      voter.confirms_itself = Voter::Self::kAtOnce;
    return voter;
  }
  // After one failed round a worker with a good record may repeat its own work, so that a slow
  // partner does not set the pace. After two, only a worker that is alone may.
  if ((round_->failures == 1 && standings_[worker.name].confirmed) ||
      !has_partner(worker.name, /*must_be_active=*/false))
    voter.confirms_itself = Voter::Self::kLast;
  return voter;
}

void JobQueue::strike(const Lease& lease, unsigned weight, const std::string& cause) {
  for (const uint64_t index : lease.indices) {
    if (!ledger_.settled(index) && (troubles_[index].strikes += weight) >= kMostStrikes) {
      harvest_.failure =
          (round_->scan ? "" : "the batch with ") + name_of(index) + " keeps failing: " + cause;
    }
  }
  put_back(lease);
}

}  // namespace cmcrt
