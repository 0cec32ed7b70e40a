#include "service/client/remote_run.h"

#include "api/driver.h"
#include "api/pace.h"
#include "common/text/message_text.h"
#include "service/store/job_record.h"
#include "service/store/job_result.h"

namespace cmcrt {
namespace {

Progress progress_of(const v1::Job& job) {
  if (job.paused() || job.queued()) return {.stage = state_name(job)};
  if (const v1::Progress& scan = job.progress();
      job.state() == v1::Job::SEARCHING && scan.range_size() > 0) {
    return {kScanningStage, scan.range_done(), scan.range_size(),
            scan.seconds_left() > 0 ? std::optional(scan.seconds_left()) : std::nullopt};
  }
  if (job.progress().probing() && !job.done()) return {.stage = kSubfieldStage};
  if (job.state() != v1::Job::COMPUTING) {
    const bool roots = job.state() == v1::Job::SOLVING && job.spec().has_curve();
    return {.stage = roots ? "roots mod q" : state_name(job)};
  }
  const v1::Progress& progress = job.progress();
  Progress shown{stage_name(progress.stage(), progress.stages()), progress.primes_done(),
                 progress.primes_total()};
  if (progress.seconds_left() > 0) shown.seconds_left = progress.seconds_left();
  return shown;
}

/// `asked` is null if any request will do.
Outcome follow(JobsClient& client, const std::string& id, const Request* asked,
               const RunOptions& options) {
  std::vector<SearchRow> rows;
  const auto take_rows = [&](const v1::Job& job) {
    if (job.progress().rows() <= rows.size() && !job.has_search()) return;
    // The last known row is read again, to see that it is still in its place.
    const size_t known = rows.empty() ? 0 : 1;
    const std::vector<SearchRow> next = client.rows(job, rows.size() - known);
    if (known == 1 && !next.empty() && next.front() != rows.back()) {
      throw std::runtime_error(
          "the rows so far lack some that a faulty worker had left out, and job " + id +
          " has found them since; `cmcrt wait " + id + "` gives them all");
    }
    for (size_t i = known; i < next.size(); ++i) tell(options.on_row, rows.emplace_back(next[i]));
  };
  std::string waiting_for;
  v1::Job job;
  try {
    job = client.watch(id, [&](const v1::Job& now) {
      take_rows(now);
      const bool is_news = std::exchange(waiting_for, now.waiting_for()) != now.waiting_for();
      if (is_news && !waiting_for.empty() && !now.queued())
        tell(options.on_note, "job " + id + " waits for " + printable(waiting_for, 300));
      tell(options.on_progress, progress_of(now));
    });
  } catch (const Cancelled&) {
    tell(options.on_note, "job " + id + " goes on; use `cmcrt wait` or `cmcrt cancel`");
    throw;
  }
  if (asked != nullptr && from_spec(job.spec()) != *asked)
    throw std::runtime_error("the answer is for another job");
  take_rows(job);
  for (const std::string& warning : job.warnings())
    tell(options.on_warning, printable(warning, 500));
  return outcome_of(
      job, [&] { return client.coefficients(job); }, [&] { return rows; }, options.stop);
}

}  // namespace

Outcome await_outcome(JobsClient& client, const std::string& id, const RunOptions& options) {
  return follow(client, id, nullptr, options);
}

Runner remote_runner(JobsClient& client, const RunOptions& options) {
  return [&client, options](std::span<const Request> requests) {
    const std::string id = client.submit(to_spec(requests.front()), "").id();
    tell(options.on_note, "submitted as job " + id);
    return follow(client, id, &requests.front(), options);
  };
}

}  // namespace cmcrt
