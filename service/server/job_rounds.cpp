// A runner's rounds: it opens each in the dispatcher, absorbs what the workers deliver, and takes
// out again what came from a faulty one.
#include <spdlog/spdlog.h>

#include <numeric>
#include <utility>

#include "api/pace.h"
#include "common/error.h"
#include "common/rpc/convert.h"
#include "common/rpc/text.h"
#include "service/server/job_runner.h"
#include "service/store/job_record.h"

namespace cmcrt {

void JobRunner::compute_primes(Job& job) {
  Pace pace(job, options.backend, 0);
  Shares shares = shares_of(job);
  v1::Progress& progress = *draft_.mutable_progress();
  update_record(draft_, job);
  entry_.publish(draft_);
  spdlog::info("job {}: {}", entry_.id,
               progress.probing()
                   ? kSubfieldStage
                   : fmt::format("{}, {} primes", stage_name(progress.stage(), progress.stages()),
                                 job.prime_count()));
  if (job.remaining() == 0) return;
  context_.dispatcher.open(round_of(job, pace.seconds_per_prime()));
  context_.dispatcher.reopen(entry_.id, withdraw(shares, known_faults()));
  for (bool unsaved = false; job.remaining() > 0;) {
    Harvest harvest = collect();
    for (Delivery& next : harvest.deliveries) {
      const Delivery delivery = std::move(next);  // Each makes room for another as it goes.
      v1::WorkerShare& share = share_of(delivery.worker);
      share.set_primes(share.primes() + shares.absorb(delivery, options.backend));
    }
    if (const auto again = withdraw(shares, harvest.exclusions); !again.empty())
      context_.dispatcher.reopen(entry_.id, again);
    update_record(draft_, job);
    throw_if_stopped(options.stop);
    if (harvest.failure && job.remaining() > 0) throw std::runtime_error(*harvest.failure);
    unsaved |= !harvest.empty() || !draft_.storage_problem().empty();
    if (job.remaining() == 0) break;
    if (unsaved && checkpoint_due()) unsaved = !save();
    progress.set_primes_per_second(pace.primes_per_second());
    progress.set_seconds_left(pace.progress().seconds_left.value_or(0));
    publish_if_due();
  }
  progress.clear_primes_per_second();
  progress.clear_seconds_left();
  draft_.clear_waiting_for();
  save();
}

// An inquiry: the round's primes are repeated, a few of each worker's in turn, until one differs.
bool JobRunner::withdraw_faulty_share(Job& job) {
  Shares shares = shares_of(job);
  const std::shared_ptr<Round> round =
      round_of(job, Pace(job, options.backend, 0).seconds_per_prime());
  round->claims = shares.claims();
  if (round->claims.empty() || job.state().failures > 0) return false;
  const bool is_probe = job.plan()->stage == Stage::kProbe;
  spdlog::warn("job {}: the {} check; repeating primes to find the fault", entry_.id,
               is_probe ? "probe failed its" : "CRT sums failed their");
  draft_.set_state(v1::Job::COMPUTING);
  draft_.mutable_progress()->set_inquiries(draft_.progress().inquiries() + 1);
  context_.dispatcher.open(round);
  Harvest harvest;
  harvest.exclusions = known_faults();
  for (uint64_t open = round->claims.size();; harvest = collect()) {
    for (const Delivery& delivery : harvest.deliveries) {
      open -= delivery.indices.size();
      job.absorb({}, {{}, delivery.result.times});
    }
    const bool is_found = !withdraw(shares, harvest.exclusions).empty();
    if (is_found) {
      ++context_.failed_rounds;
      update_record(draft_, job);
    }
    throw_if_stopped(options.stop);
    if (harvest.failure) throw std::runtime_error(*harvest.failure);
    if (is_found || open == 0) {
      draft_.clear_waiting_for();
      return is_found;
    }
    if (harvest.waiting_for.empty()) {
      draft_.set_waiting_for(is_probe
                                 ? "the probe to be repeated, as it has failed its check"
                                 : "primes to be repeated, as the sums have failed their check");
    }
    publish_if_due();
  }
}

void JobRunner::compute_shards(ScanJob& job) {
  std::shared_ptr<const Round> round = open_scan(job);
  spdlog::info("job {}: scanning {} shards", entry_.id, round->shards.size());
  if (withdraw(job, known_faults())) round = open_scan(job);
  const ScanPace pace(job);
  update_record(draft_, job);
  for (bool unsaved = false; !job.finished();) {
    draft_.mutable_progress()->set_seconds_left(pace.progress().seconds_left.value_or(0));
    publish_if_due();
    const Harvest harvest = collect();
    // First, so that no row is shown beyond a shard that is known to be in doubt.
    bool has_gaps = withdraw(job, harvest.exclusions);
    for (const Delivery& delivery : harvest.deliveries) {
      draft_.mutable_times()->set_finding(draft_.times().finding() + delivery.result.times.total());
      share_of(delivery.worker);  // So that it is named, should it be found faulty.
      const bool is_wrong = std::ranges::any_of(harvest.exclusions, [&](const Exclusion& other) {
        return other.is_wrong && other.worker == delivery.worker;
      });
      has_gaps |= is_wrong && !delivery.indices.empty();
      if (is_wrong || delivery.indices.empty()) continue;
      const Interval shard = round->shards.at(delivery.indices.front());
      authorship_.shards[delivery.worker].push_back(shard);
      job.absorb(shard, delivery.result.found.hits);
      v1::WorkerShare& share = share_of(delivery.worker);
      share.set_primes(share.primes() + 1);
    }
    if (has_gaps) round = open_scan(job);
    update_record(draft_, job);
    throw_if_stopped(options.stop);
    if (harvest.failure && !job.finished()) throw std::runtime_error(*harvest.failure);
    unsaved |= !harvest.empty();
    if (unsaved && checkpoint_due()) unsaved = !save();
  }
  draft_.clear_waiting_for();
  context_.dispatcher.close(entry_.id);
}

std::shared_ptr<Round> JobRunner::new_round() const {
  auto round = std::make_shared<Round>();
  round->job = entry_.id;
  round->priority = entry_.priority;
  round->check_rate = context_.options.check_rate;
  return round;
}

std::shared_ptr<Round> JobRunner::round_of(const Job& job, double seconds_per_prime) const {
  const JobState& state = job.state();
  std::shared_ptr<Round> round = new_round();
  round->plan = job.plan();
  round->plan_bytes = to_proto(*job.plan()).SerializeAsString();
  round->plan_id = digest(round->plan_bytes);
  std::vector<uint64_t> all(job.prime_count());
  std::iota(all.begin(), all.end(), 0);
  round->primes = job.task(all).primes;
  round->counted = state.counted;
  round->failures = state.failures;
  round->crt = job.explicit_crt();
  round->seconds_per_prime = seconds_per_prime;
  for (const Backend backend : all_backends()) {
    const Forecast need = forecast_memory(state.problem, state.schedule, backend);
    round->memory.shared_bytes = need.shared_bytes;
    round->memory.thread_bytes.at(static_cast<size_t>(backend)) = need.thread_bytes;
  }
  return round;
}

std::shared_ptr<const Round> JobRunner::open_scan(const ScanJob& job) {
  std::shared_ptr<Round> next = new_round();
  next->scan = std::make_shared<const Scan>(job.scan());
  next->checker = job.checker();
  next->shards = job.shards();
  next->counted.resize(next->shards.size());
  next->seconds_per_prime = 1;
  context_.dispatcher.open(next);
  return next;
}

Shares JobRunner::shares_of(Job& job) {
  const uint64_t bytes = draft_.memory_bytes();
  return {job, authorship_, bytes_with_parts(bytes, context_.options.job_limit()) - bytes};
}

void JobRunner::publish_if_due() {
  if (Clock::now() < published_ + kPublishInterval) return;
  published_ = Clock::now();
  entry_.publish(draft_);
}

Harvest JobRunner::collect() {
  Harvest harvest = context_.dispatcher.collect(entry_.id, kPublishInterval, options.stop);
  draft_.set_waiting_for(harvest.waiting_for);
  draft_.mutable_progress()->set_repeated(draft_.progress().repeated() + harvest.repeated);
  // A job that none of the connected workers can do should not keep out one that they can.
  if (harvest.waiting_for.empty() || context_.dispatcher.figures().workers == 0)
    last_unhindered_ = Clock::now();
  if (Clock::now() > last_unhindered_ + std::chrono::seconds(3))
    context_.scheduler.step_aside(entry_);
  return harvest;
}

// Those found while the job was not open. The dispatcher tells of later ones.
std::vector<Exclusion> JobRunner::known_faults() {
  const Sanctions sanctions = context_.dispatcher.sanctions();
  std::vector<Exclusion> exclusions;
  for (const auto& [name, cause] : sanctions.faulty) exclusions.push_back({name, cause, true});
  for (const auto& [name, number] : sanctions.fault_numbers) {
    if (number > draft_.findings_seen() && !sanctions.faulty.contains(name))
      exclusions.push_back({name, "it was found faulty, and allowed again", true});
  }
  draft_.set_findings_seen(sanctions.last_fault_number());
  return exclusions;
}

std::vector<uint64_t> JobRunner::withdraw(Shares& shares, std::span<const Exclusion> exclusions) {
  std::vector<uint64_t> all;
  for (const Exclusion& exclusion : exclusions) {
    note_exclusion(exclusion);
    if (!exclusion.is_wrong) continue;
    const std::vector<uint64_t> own =
        shares.withdraw(exclusion.worker, std::bind_front(&JobRunner::note_withdrawal, this));
    if (!own.empty()) {
      spdlog::warn("job {}: {} primes are done again, for the fault of worker {}", entry_.id,
                   own.size(), exclusion.worker);
    }
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

bool JobRunner::withdraw(ScanJob& job, std::span<const Exclusion> exclusions) {
  const uint64_t before = job.covered();
  for (const Exclusion& exclusion : exclusions) {
    note_exclusion(exclusion);
    if (!exclusion.is_wrong) continue;
    const auto own = authorship_.shards.extract(exclusion.worker);
    if (!own) continue;
    spdlog::warn("job {}: {} shards are done again, for the fault of worker {}", entry_.id,
                 own.mapped().size(), exclusion.worker);
    for (const Interval& shard : own.mapped()) {
      job.withdraw(shard);
      note_withdrawal(exclusion.worker);
    }
  }
  if (job.covered() == before) return false;
  // Only a search for its own sake shows its rows.
  if (draft_.progress().rows() > job.released()) {
    draft_.mutable_progress()->set_rows(job.released());
    entry_.set_row(job.released(), nullptr);
  }
  return true;
}

void JobRunner::note_exclusion(const Exclusion& exclusion) {
  draft_.set_findings_seen(std::max<uint64_t>(draft_.findings_seen(), exclusion.fault_number));
  // Every open job is told of a faulty worker, also one in which it had no part.
  if (exclusion.is_wrong && !shares_.contains(exclusion.worker)) return;
  v1::WorkerShare& share = share_of(exclusion.worker);
  if (!share.excluded())
    spdlog::warn("job {}: worker {} is excluded: {}", entry_.id, exclusion.worker, exclusion.cause);
  share.set_fault(exclusion.cause);
  share.set_excluded(true);
}

void JobRunner::note_withdrawal(const std::string& worker) {
  v1::WorkerShare& share = share_of(worker);
  share.set_primes(share.primes() - std::min<uint64_t>(1, share.primes()));
  draft_.mutable_progress()->set_withdrawn(draft_.progress().withdrawn() + 1);
}

v1::WorkerShare& JobRunner::share_of(const std::string& worker) {
  constexpr size_t kMostShares = 1'000;
  const bool fits = shares_.contains(worker) || shares_.size() < kMostShares;
  const auto [entry, added] = shares_.emplace(fits ? worker : kOtherWorkers, draft_.workers_size());
  if (added) draft_.add_workers()->set_name(entry->first);
  return *draft_.mutable_workers(entry->second);
}

}  // namespace cmcrt
