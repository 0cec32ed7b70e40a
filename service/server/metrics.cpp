#include "service/server/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

namespace cmcrt {
namespace {

struct Metrics {
  prometheus::Registry registry;

  auto& gauge(const char* name, const char* help) {
    return prometheus::BuildGauge().Name(name).Help(help).Register(registry);
  }
  auto& counter(const char* name, const char* help) {
    return prometheus::BuildCounter().Name(name).Help(help).Register(registry);
  }
};

void put(auto& family, auto value, const prometheus::Labels& labels = {}) {
  family.Add(labels).Increment(static_cast<double>(value));
}

void add_workers(Metrics& all, const Dispatcher& dispatcher) {
  const DispatchFigures now = dispatcher.figures();
  put(all.gauge("cmcrt_workers", "Connected workers"), now.workers);
  put(all.gauge("cmcrt_worker_threads", "Threads of the connected workers"), now.threads);
  put(all.gauge("cmcrt_workers_faulty", "Names that get no work for wrong arithmetic"),
      dispatcher.sanctions().faulty.size());
  put(all.gauge("cmcrt_leases", "Batches that workers hold"), now.leases);
  put(all.counter("cmcrt_primes_total", "Primes in accepted reports"), now.primes);
  put(all.counter("cmcrt_shards_total", "Shards in accepted reports"), now.shards);
  put(all.counter("cmcrt_repeated_total", "Those of either that checked an earlier result"),
      now.repeated);
  put(all.counter("cmcrt_exclusions_total", "Workers found faulty, or excluded from a job"),
      now.exclusions);
  put(all.counter("cmcrt_leases_reissued_total", "Overdue batches offered again"), now.reissued);
  put(all.counter("cmcrt_stale_reports_total", "Reports for leases that had ended"), now.stale);
  auto& ended = all.counter("cmcrt_leases_ended_total", "Leases that their workers ended");
  put(ended, now.accepted, {{"outcome", "accepted"}});
  put(ended, now.failed, {{"outcome", "failed"}});
  put(ended, now.lost, {{"outcome", "lost"}});
  put(ended, now.handed_back, {{"outcome", "handed_back"}});
}

void add_jobs(Metrics& all, const JobTable& jobs) {
  put(all.counter("cmcrt_failed_rounds_total", "Passes over the primes that failed their check"),
      jobs.failed_rounds());
  put(all.gauge("cmcrt_reserved_bytes", "Memory set aside for running jobs"),
      jobs.reserved_bytes());
  auto& states = all.gauge("cmcrt_jobs", "Jobs by state");
  for (int state = v1::Job::PLANNING; state <= v1::Job::State_MAX; ++state) {
    put(states, 0, {{"state", v1::Job::State_Name(state)}});
  }
  auto& unsaved =
      all.gauge("cmcrt_jobs_unsaved", "Jobs whose last checkpoint could not be written");
  auto& queued = all.gauge("cmcrt_jobs_queued", "Jobs that wait for their turn");
  auto& paused = all.gauge("cmcrt_jobs_paused", "Jobs that are paused");
  auto& stage = all.gauge("cmcrt_job_stage", "The stage of an unfinished job");
  auto& done = all.gauge("cmcrt_job_primes_done", "Primes of that stage that are counted");
  auto& total = all.gauge("cmcrt_job_primes", "Primes of that stage");
  auto& left = all.gauge("cmcrt_job_seconds_left", "Time left for the job; 0 if unknown");
  auto& age = all.gauge("cmcrt_job_checkpoint_age_seconds", "Since a running job was last saved");
  auto& still =
      all.gauge("cmcrt_job_seconds_without_progress", "Since a running job last advanced");
  for (auto* family : {&unsaved, &queued, &paused}) put(*family, 0);
  for (const JobTable::Entry& entry : jobs.all()) {
    const v1::Job job = entry->brief();
    put(states, 1, {{"state", v1::Job::State_Name(job.state())}});
    put(unsaved, !job.storage_problem().empty());
    put(queued, job.queued());
    put(paused, job.paused());
    if (job.done()) continue;
    const prometheus::Labels id{{"job_id", job.id()}};
    put(stage, job.progress().stage(), id);
    put(done, job.progress().primes_done(), id);
    put(total, job.progress().primes_total(), id);
    put(left, job.progress().seconds_left(), id);
    if (const std::optional<JobEntry::Ages> ages = entry->ages()) {
      put(age, ages->checkpoint, id);
      put(still, ages->progress, id);
    }
  }
}

}  // namespace

HttpAnswer serve_metrics(const JobTable& jobs, const Dispatcher& dispatcher,
                         const HttpRequest& request) {
  if (request.path != "/metrics") return {404, "the metrics are at /metrics\n"};
  Metrics all;
  add_workers(all, dispatcher);
  add_jobs(all, jobs);
  return {200, prometheus::TextSerializer().Serialize(all.registry.Collect()),
          "text/plain; version=0.0.4; charset=utf-8"};
}

}  // namespace cmcrt
