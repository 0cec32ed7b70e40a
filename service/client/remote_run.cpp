#include "service/client/remote_run.h"

#include "api/driver.h"
#include "api/pace.h"
#include "service/store/job_record.h"
#include "service/store/job_result.h"

namespace cmcrt {
namespace {

Progress progress_of(const v1::Job& job) {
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

v1::Job watched(JobsClient& client, const std::string& id, const RunOptions& options) {
  try {
    return client.watch(id,
                        [&](const v1::Job& job) { tell(options.on_progress, progress_of(job)); });
  } catch (const Cancelled&) {
    tell(options.on_note, "job " + id + " goes on; use `cmcrt wait` or `cmcrt cancel`");
    throw;
  }
}

}  // namespace

Outcome await_outcome(JobsClient& client, const std::string& id, const RunOptions& options) {
  const v1::Job job = watched(client, id, options);
  return outcome_of(job, [&] { return client.coefficients(job); });
}

Runner remote_runner(JobsClient& client, const RunOptions& options) {
  return [&client, options](std::span<const Request> requests) {
    const std::string id = client.submit(to_spec(requests.front()), "").id();
    tell(options.on_note, "submitted as job " + id);
    const v1::Job job = watched(client, id, options);
    if (from_spec(job.spec()) != requests.front())
      throw std::runtime_error("the answer is for another job");
    return outcome_of(job, [&] { return client.coefficients(job); });
  };
}

}  // namespace cmcrt
