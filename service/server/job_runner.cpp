#include "service/server/job_runner.h"

#include <grpc/status.h>
#include <spdlog/spdlog.h>

#include <utility>

#include "common/error.h"
#include "common/rpc/pause.h"
#include "common/text/message_text.h"
#include "service/store/job_record.h"
#include "service/store/job_result.h"

namespace cmcrt {
namespace {

constexpr int64_t kLargeDiscriminant = 10'000'000'000'000;
constexpr unsigned kMostJobThreads = 8;

}  // namespace

JobRunner::JobRunner(JobEntry& entry, JobContext& context, const std::stop_token& yield)
    : Host({.threads = 1, .backend = context.options.backend}),
      entry_(entry),
      context_(context),
      checkpoints_(context.options.checkpoint_seconds) {
  options.stop = yield;
  options.on_row = [this](const SearchRow& row) {
    const uint64_t index = draft_.progress().rows();
    draft_.mutable_progress()->set_rows(index + 1);
    entry_.set_row(index, &row);
  };
}

void JobRunner::run(const std::stop_token& closing) {
  const std::unique_lock more_threads(context_.more_threads, std::try_to_lock);
  if (more_threads) options.threads = std::min(usable_processors(), kMostJobThreads);
  if (!load()) return;
  const std::shared_ptr<const StoredParts> result = attempt();
  context_.dispatcher.close(entry_.id);
  draft_.clear_waiting_for();
  draft_.mutable_progress()->clear_primes_per_second();
  draft_.mutable_progress()->clear_seconds_left();
  const auto write_result = [&](const std::filesystem::path& file) { write_parts(file, *result); };
  // What cannot be saved keeps its thread and its memory, and has one more try at the closing.
  for (bool is_last = false;
       !(result ? entry_.save(draft_, write_result, result) : save()) && !is_last;)
    is_last = !pause(std::chrono::seconds(1), closing);
}

bool JobRunner::load() {
  try {
    draft_ = entry_.record();
    if (draft_.done()) return false;
    draft_.mutable_progress()->clear_rows();  // They are given again.
    for (v1::WorkerShare& share : *draft_.mutable_workers()) {
      shares_.emplace(share.name(), shares_.size());
      share.clear_excluded();
    }
    require_within_limit(entry_.bytes_to_run().value_or(0));
    StoredJob stored = entry_.load();
    if (stored.checkpoint) job_.emplace(std::move(*stored.checkpoint));
    if (!draft_.has_resolved_spec()) scanned = std::move(stored.scanned);
    authorship_ = std::move(stored.authorship);
  } catch (const LimitReached& error) {
    fail(GRPC_STATUS_RESOURCE_EXHAUSTED, error.what());
    keeps_stored_ = true;
    if (!save()) draft_.clear_storage_problem();  // Nothing is lost with it.
    entry_.publish(draft_);
    return false;
  } catch (const std::exception& error) {
    if (entry_.done()) return false;
    // Nothing is saved, so that the file stays as it is.
    fail(GRPC_STATUS_DATA_LOSS, std::string("its checkpoint cannot be used: ") + error.what());
    entry_.publish(draft_);
    return false;
  }
  if (job_) {
    spdlog::info("job {}: resumed with {} of {} primes left", entry_.id, job_->remaining(),
                 job_->prime_count());
  }
  return true;
}

std::shared_ptr<const StoredParts> JobRunner::attempt() {
  try {
    const Outcome outcome = drive(request_of(draft_), job_, *this);
    set_outcome(draft_, outcome);
    auto result = std::make_shared<const StoredParts>(parts_of_result(draft_, outcome));
    spdlog::info("job {}: succeeded", entry_.id);
    return result;
  } catch (const Cancelled&) {
    // The job was asked to yield, or waits for memory.
  } catch (const InputError& error) {
    fail(job_ && !job_->finished() ? GRPC_STATUS_INTERNAL : GRPC_STATUS_INVALID_ARGUMENT,
         message_of(error));
  } catch (const LimitReached& error) {
    fail(GRPC_STATUS_RESOURCE_EXHAUSTED, error.what());
  } catch (const std::bad_alloc&) {
    // The job may be half changed, so its last checkpoint must stay.
    job_.reset();
    keeps_stored_ = true;
    fail(GRPC_STATUS_RESOURCE_EXHAUSTED, "the coordinator ran out of memory");
  } catch (const std::exception& error) {
    fail(GRPC_STATUS_INTERNAL, error.what());
  }
  return nullptr;
}

void JobRunner::require_within_limit(uint64_t bytes) const {
  const JobOptions& limits = context_.options;
  if (bytes <= limits.job_limit()) return;
  throw LimitReached(
      fmt::format("the job needs {} MB in the coordinator, past its limit of {} MB ({})",
                  (bytes + 999'999) / 1'000'000, limits.job_limit() / 1'000'000,
                  limits.max_bytes < limits.max_job_bytes ? "--max-memory" : "--max-job-memory"));
}

void JobRunner::fail(int code, const Message& cause) {
  spdlog::error("job {}: failed: {}", entry_.id, cause.spelled(as_flag));
  set_failure(draft_, code, cause);
  end_record(draft_, v1::Job::FAILED);
}

bool JobRunner::save() {
  return entry_.save(draft_, [&](const std::filesystem::path& file) {
    checkpoints_.timing([&] {
      if (keeps_stored_) return save_record(file, draft_);
      save_job(file, draft_, job_ ? &job_->state() : nullptr, scanned, authorship_);
    });
  });
}

bool JobRunner::checkpoint_due() const { return checkpoints_.due() && !entry_.checkpoints_held(); }

Schedule JobRunner::plan(const Problem& problem) {
  std::unique_lock turn(context_.large_planning, std::defer_lock);
  while (-problem.D >= kLargeDiscriminant && !turn.try_lock()) {
    if (!pause(kPublishInterval, options.stop)) throw Cancelled();
  }
  return Host::plan(problem);
}

void JobRunner::admit(const Problem& problem, const Schedule& schedule) {
  const uint64_t bytes = forecast_memory(problem, schedule, options.backend).coordinator_bytes;
  require_within_limit(bytes);
  // It never sinks, or a job that had to wait for a larger schedule would lose its claim.
  draft_.set_memory_bytes(std::max<uint64_t>(bytes, draft_.memory_bytes()));
  if (!context_.scheduler.reserve(entry_, draft_.memory_bytes())) throw Cancelled();
}

void JobRunner::on_searched(const Request& whole) {
  update_spec(draft_, whole);
  authorship_ = {};
  save();
}

void JobRunner::on_planned(const Job& job) {
  update_plan(draft_, job);
  save();
}

void JobRunner::on_round(const Job& job, const RoundReport& report) {
  if (report.repaired_prime) {
    const uint64_t author = authorship_.authors.at(*report.repaired_prime);
    const std::string name = author == 0 ? "" : authorship_.names[author - 1];
    spdlog::warn("job {}: the wrong residues of one prime were removed; they came from {}",
                 entry_.id, author == 0 ? "an earlier run" : "worker " + name);
    if (author != 0) {
      const Exclusion exclusion{name, "it gave wrong residues", true};
      share_of(name).set_fault(exclusion.cause);
      context_.dispatcher.convict_if_spare(exclusion);
      if (context_.dispatcher.sanctions().faulty.contains(name)) share_of(name).set_excluded(true);
    }
  }
  if (report.retry_cause)
    spdlog::warn("job {}: beginning a stage again: {}", entry_.id, *report.retry_cause);
  if (job.state().failures != draft_.progress().failed_rounds()) ++context_.failed_rounds;
  authorship_ = {};
  update_plan(draft_, job);
  if (job.finished()) return;
  draft_.mutable_progress()->clear_primes_saved();
  save();
}

}  // namespace cmcrt
