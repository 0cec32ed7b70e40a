#include "service/server/job_runner.h"

#include <grpc/status.h>
#include <spdlog/spdlog.h>

#include <numeric>
#include <utility>

#include "api/pace.h"
#include "common/arith/flint.h"
#include "common/error.h"
#include "common/rpc/convert.h"
#include "common/rpc/pause.h"
#include "common/rpc/text.h"
#include "common/text/message_text.h"
#include "service/store/job_record.h"
#include "service/store/job_result.h"
#include "service/store/part_file.h"

namespace cmcrt {
namespace {

constexpr int64_t kLargeDiscriminant = 10'000'000'000'000;
constexpr int kMostShares = 1'000;
constexpr std::chrono::milliseconds kPublishInterval{200};

std::shared_ptr<const Round> round_of(const Job& job, const std::string& id,
                                      double seconds_per_prime) {
  auto round = std::make_shared<Round>();
  round->job = id;
  round->plan = job.plan();
  round->plan_bytes = to_proto(*job.plan()).SerializeAsString();
  round->plan_id = digest(round->plan_bytes);
  std::vector<uint64_t> all(job.prime_count());
  std::iota(all.begin(), all.end(), 0);
  round->primes = job.task(all).primes;
  round->counted = job.state().counted;
  round->failures = job.state().failures;
  round->seconds_per_prime = seconds_per_prime;
  return round;
}

}  // namespace

JobRunner::JobRunner(v1::Job record, std::filesystem::path file, JobContext& context)
    : Host({.threads = 1, .backend = context.options.backend}),
      file_(std::move(file)),
      context_(context),
      checkpoints_(context.options.checkpoint_seconds),
      record_(std::move(record)) {}

void JobRunner::start() {
  if (done() || thread_.joinable()) return;
  running_ = true;
  thread_ = std::jthread([this](const std::stop_token& closing) {
    std::stop_source stop;
    const std::stop_callback on_close(closing, [&] { stop.request_stop(); });
    const std::stop_callback on_cancel(cancelled_.get_token(), [&] { stop.request_stop(); });
    run(stop.get_token());
    flint_cleanup();
    running_ = false;
  });
}

void JobRunner::tidy() {
  if (!running_) thread_ = {};
}

bool JobRunner::done() const {
  const std::lock_guard lock(mutex_);
  return record_.done();
}

v1::Job JobRunner::record() const {
  const std::lock_guard lock(mutex_);
  return record_;
}

v1::Job JobRunner::await_end(Clock::duration patience, const std::stop_token& stop) const {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, stop, patience, [&] { return record_.done(); });
  return record_;
}

std::string JobRunner::coefficients() {
  const std::lock_guard file_lock(file_mutex_);
  const v1::Job job = record();
  if (!job.has_polynomial()) throw WrongState("job " + job.id() + " has no coefficients");
  if (!job.storage_problem().empty()) throw StorageError(job.storage_problem());
  return load_job(file_).coefficients;
}

std::vector<SearchRow> JobRunner::rows(uint64_t first) {
  const auto rest_of = [first](const std::vector<SearchRow>& all) {
    return std::vector(all.begin() + static_cast<ptrdiff_t>(std::min<uint64_t>(first, all.size())),
                       all.end());
  };
  {
    const std::lock_guard lock(mutex_);
    if (!record_.spec().has_search()) throw WrongState("job " + record_.id() + " is no search");
    if (!rows_.empty() || !record_.has_search()) return rest_of(rows_);
  }
  const std::lock_guard file_lock(file_mutex_);
  return rest_of(load_job(file_).scanned.rows);
}

void JobRunner::cancel() {
  const std::lock_guard file_lock(file_mutex_);
  v1::Job next = record();
  if (next.state() == v1::Job::CANCELLED) return;
  if (next.state() == v1::Job::SUCCEEDED) {
    throw WrongState("job " + next.id() + " has already succeeded");
  }
  end_record(next, v1::Job::CANCELLED);
  next.clear_result();
  next.clear_storage_problem();
  save_job(file_, next, nullptr);
  spdlog::info("job {}: cancelled", next.id());
  const std::lock_guard lock(mutex_);
  record_ = std::move(next);
  cancelled_.request_stop();
  changed_.notify_all();
}

void JobRunner::retry() {
  {
    const std::lock_guard file_lock(file_mutex_);
    v1::Job next = record();
    if (!next.done()) return;
    if (next.state() != v1::Job::FAILED) throw WrongState("job " + next.id() + " has not failed");
    if (!next.storage_problem().empty()) throw StorageError(next.storage_problem());
    reopen_record(next);
    const StoredJob stored = load_job(file_);
    save_job(file_, next, stored.checkpoint ? &*stored.checkpoint : nullptr, nullptr,
             stored.scanned);
    const std::lock_guard lock(mutex_);
    record_ = std::move(next);
  }
  thread_ = {};
  start();
}

void JobRunner::run(const std::stop_token& stop) {
  options.stop = stop;
  draft_ = record();
  draft_.mutable_progress()->clear_rows();
  options.on_row = [this](const SearchRow& row) {
    const uint64_t index = draft_.progress().rows();
    draft_.mutable_progress()->set_rows(index + 1);
    const std::lock_guard lock(mutex_);
    if (index == rows_.size()) rows_.push_back(row);  // A job that is retried gives them again.
    if (!cancelled_.stop_requested()) record_.mutable_progress()->set_rows(index + 1);
  };
  shares_.clear();
  for (v1::WorkerShare& share : *draft_.mutable_workers()) {
    shares_.emplace(share.name(), shares_.size());
    share.clear_excluded();
  }
  std::optional<Job> job;
  try {
    std::unique_lock file_lock(file_mutex_);
    StoredJob stored = load_job(file_);
    file_lock.unlock();
    if (stored.checkpoint) job.emplace(std::move(*stored.checkpoint));
    scanned = std::move(stored.scanned);
  } catch (const std::exception& error) {
    // Nothing is saved, so that the file stays as it is.
    fail(GRPC_STATUS_DATA_LOSS, std::string("its checkpoint cannot be used: ") + error.what());
    return publish();
  }
  if (job) {
    spdlog::info("job {}: resumed with {} of {} primes left", draft_.id(), job->remaining(),
                 job->prime_count());
  }
  std::optional<Outcome> outcome;
  try {
    set_outcome(draft_, outcome.emplace(drive(request_of(draft_), job, *this)));
    spdlog::info("job {}: succeeded", draft_.id());
  } catch (const Cancelled&) {
    // The coordinator is closing, or the job was cancelled.
  } catch (const InputError& error) {
    fail(job && !job->finished() ? GRPC_STATUS_INTERNAL : GRPC_STATUS_INVALID_ARGUMENT,
         error.what());
  } catch (const LimitReached& error) {
    fail(GRPC_STATUS_RESOURCE_EXHAUSTED, error.what());
  } catch (const std::bad_alloc&) {
    // The job may be half changed, so its last checkpoint must stay.
    context_.dispatcher.close(draft_.id());
    fail(GRPC_STATUS_RESOURCE_EXHAUSTED, "the coordinator ran out of memory");
    return publish();
  } catch (const std::exception& error) {
    fail(GRPC_STATUS_INTERNAL, error.what());
  }
  context_.dispatcher.close(draft_.id());
  while (!save(job ? &job->state() : nullptr, outcome ? &*outcome : nullptr) &&
         !stop.stop_requested())
    pause(std::chrono::seconds(1), stop);
  scanned = {};
  if (const std::lock_guard lock(mutex_); record_.has_search() && record_.storage_problem().empty())
    std::vector<SearchRow>().swap(rows_);
}

Schedule JobRunner::plan(const Problem& problem) {
  std::unique_lock turn(context_.large_planning, std::defer_lock);
  while (-problem.D >= kLargeDiscriminant && !turn.try_lock()) {
    if (!pause(kPublishInterval, options.stop)) throw Cancelled();
  }
  return Host::plan(problem);
}

void JobRunner::admit(const Problem& problem, const Schedule& schedule) {
  const uint64_t bytes = forecast(problem, schedule, options.backend).coordinator_bytes;
  if (bytes <= context_.options.max_job_bytes) return;
  throw LimitReached(fmt::format(
      "the job needs {} MB in the coordinator, past its limit of {} MB (--max-job-memory)",
      (bytes + 999'999) / 1'000'000, context_.options.max_job_bytes / 1'000'000));
}

void JobRunner::on_searched(const Request& whole) {
  update_spec(draft_, whole);
  save(nullptr);
}

void JobRunner::on_planned(const Job& job) {
  update_plan(draft_, job);
  save(&job.state());
}

void JobRunner::compute_primes(Job& job) {
  Pace pace(job, options.backend, 0);
  authors_.assign(job.prime_count(), -1);
  update_record(draft_, job);
  publish();
  v1::Progress& progress = *draft_.mutable_progress();
  spdlog::info("job {}: stage {} of {}, {} primes", draft_.id(), progress.stage(),
               progress.stages(), job.prime_count());
  context_.dispatcher.open(round_of(job, draft_.id(), pace.seconds_per_prime()));
  for (Clock::time_point published = Clock::now(); job.remaining() > 0;) {
    const Harvest harvest =
        context_.dispatcher.collect(draft_.id(), kPublishInterval, options.stop);
    absorb(job, harvest);
    throw_if_stopped(options.stop);
    if (harvest.failure && job.remaining() > 0) throw std::runtime_error(*harvest.failure);
    const bool unsaved =
        progress.primes_saved() != progress.primes_done() || !draft_.storage_problem().empty();
    if (unsaved && (checkpoints_.due() || job.remaining() == 0)) save(&job.state());
    if (Clock::now() - published < kPublishInterval) continue;
    published = Clock::now();
    progress.set_primes_per_second(pace.primes_per_second());
    progress.set_seconds_left(pace.progress().seconds_left.value_or(0));
    publish();
  }
  progress.clear_primes_per_second();
  progress.clear_seconds_left();
  publish();
}

void JobRunner::absorb(Job& job, const Harvest& harvest) {
  for (const Delivery& delivery : harvest.deliveries) {
    const int author = share_of(delivery.worker);
    v1::WorkerShare& share = *draft_.mutable_workers(author);
    share.set_primes(share.primes() + job.absorb(delivery.indices, delivery.result));
    for (const uint64_t index : delivery.indices) authors_[index] = author;
  }
  note_exclusions(harvest);
  update_record(draft_, job);
}

void JobRunner::compute_shards(ScanJob& job) {
  auto round = std::make_shared<Round>();
  round->job = draft_.id();
  round->scan = std::make_shared<const Scan>(job.scan());
  round->checker = job.checker();
  round->shards = job.shards();
  round->counted.resize(round->shards.size());
  round->seconds_per_prime = 1;
  spdlog::info("job {}: scanning {} shards", draft_.id(), round->shards.size());
  context_.dispatcher.open(round);
  const ScanPace pace(job);
  for (uint64_t saved = job.covered(); !job.finished();) {
    update_record(draft_, job);
    draft_.mutable_progress()->set_seconds_left(pace.progress().seconds_left.value_or(0));
    publish();
    const Harvest harvest =
        context_.dispatcher.collect(draft_.id(), kPublishInterval, options.stop);
    for (const Delivery& delivery : harvest.deliveries) {
      job.absorb(round->shards.at(delivery.indices.front()), delivery.result.hits);
      v1::WorkerShare& share = *draft_.mutable_workers(share_of(delivery.worker));
      share.set_primes(share.primes() + 1);
      draft_.mutable_times()->set_finding(draft_.times().finding() + delivery.result.times.total());
    }
    note_exclusions(harvest);
    update_record(draft_, job);
    throw_if_stopped(options.stop);
    if (harvest.failure && !job.finished()) throw std::runtime_error(*harvest.failure);
    if (job.covered() != saved && checkpoints_.due() && save(nullptr)) saved = job.covered();
  }
  context_.dispatcher.close(draft_.id());
}

void JobRunner::note_exclusions(const Harvest& harvest) {
  for (const auto& [worker, cause] : harvest.exclusions) {
    spdlog::warn("job {}: worker {} is excluded: {}", draft_.id(), worker, cause);
    v1::WorkerShare& share = *draft_.mutable_workers(share_of(worker));
    share.set_fault(cause);
    share.set_excluded(true);
  }
}

void JobRunner::on_round(const Job& job, const RoundReport& report) {
  if (report.repaired_prime) {
    const int author = authors_.at(*report.repaired_prime);
    spdlog::warn("job {}: the wrong residues of one prime were removed; they came from {}",
                 draft_.id(),
                 author < 0 ? "before the restart" : "worker " + draft_.workers(author).name());
    if (author >= 0) draft_.mutable_workers(author)->set_fault("it gave wrong residues");
  }
  if (report.retry_cause)
    spdlog::warn("job {}: beginning a stage again: {}", draft_.id(), *report.retry_cause);
  update_plan(draft_, job);
  if (job.finished()) return;
  draft_.mutable_progress()->clear_primes_saved();
  save(&job.state());
}

void JobRunner::fail(int code, const std::string& cause) {
  spdlog::error("job {}: failed: {}", draft_.id(), cause);
  draft_.mutable_failure()->set_code(code);
  draft_.mutable_failure()->set_message(printable(cause, 2'000));
  end_record(draft_, v1::Job::FAILED);
}

// Also publishes, under the file's lock, so that cancel() never overwrites a stored result.
bool JobRunner::save(const JobState* state, const Outcome* outcome) {
  const std::lock_guard file_lock(file_mutex_);
  if (cancelled_.stop_requested()) return true;
  const Clock::time_point began = Clock::now();
  try {
    save_job(file_, draft_, state, outcome, scanned);
    if (!draft_.storage_problem().empty()) spdlog::info("job {}: saved again", draft_.id());
    draft_.clear_storage_problem();
    draft_.mutable_progress()->set_primes_saved(draft_.progress().primes_done());
  } catch (const std::exception& error) {
    if (draft_.storage_problem().empty()) {
      spdlog::error("job {}: {}; it goes on in memory", draft_.id(), error.what());
    }
    draft_.set_storage_problem(printable(error.what(), 2'000));
  }
  checkpoints_.rest(began);
  publish();
  return draft_.storage_problem().empty();
}

void JobRunner::publish() {
  const std::lock_guard lock(mutex_);
  if (cancelled_.stop_requested()) return;
  record_ = draft_;
  if (record_.done()) changed_.notify_all();
}

int JobRunner::share_of(const std::string& worker) {
  const bool fits = shares_.contains(worker) || shares_.size() < kMostShares;
  const auto [entry, added] = shares_.emplace(fits ? worker : "(others)", draft_.workers_size());
  if (added) draft_.add_workers()->set_name(entry->first);
  return entry->second;
}

}  // namespace cmcrt
