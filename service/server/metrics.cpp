#include "service/server/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/exposer.h>
#include <prometheus/gauge.h>
#include <prometheus/registry.h>
#include <spdlog/spdlog.h>

#include "common/error.h"

namespace cmcrt {
namespace {

class Collector final : public prometheus::Collectable {
 public:
  Collector(const JobTable& jobs, const Dispatcher& dispatcher)
      : jobs_(jobs), dispatcher_(dispatcher) {}

  [[nodiscard]] std::vector<prometheus::MetricFamily> Collect() const override {
    prometheus::Registry registry;
    const auto gauge = [&](const char* name, const char* help) -> auto& {
      return prometheus::BuildGauge().Name(name).Help(help).Register(registry);
    };
    const auto counter = [&](const char* name, const char* help) -> auto& {
      return prometheus::BuildCounter().Name(name).Help(help).Register(registry);
    };
    const auto put = [](auto& family, auto value, const prometheus::Labels& labels = {}) {
      family.Add(labels).Increment(static_cast<double>(value));
    };

    const DispatchFigures now = dispatcher_.figures();
    put(gauge("cmcrt_workers", "Connected workers"), now.workers);
    put(gauge("cmcrt_worker_threads", "Threads of the connected workers"), now.threads);
    put(gauge("cmcrt_leases", "Batches that workers hold"), now.leases);
    put(counter("cmcrt_primes_total", "Primes in accepted reports"), now.primes);
    put(counter("cmcrt_leases_reissued_total", "Overdue batches offered again"), now.reissued);
    put(counter("cmcrt_stale_reports_total", "Reports for leases that had ended"), now.stale);
    auto& ended = counter("cmcrt_leases_ended_total", "Leases that their workers ended");
    put(ended, now.accepted, {{"outcome", "accepted"}});
    put(ended, now.failed, {{"outcome", "failed"}});
    put(ended, now.lost, {{"outcome", "lost"}});
    put(ended, now.handed_back, {{"outcome", "handed_back"}});

    auto& states = gauge("cmcrt_jobs", "Jobs by state");
    for (int state = v1::Job::PLANNING; state <= v1::Job::State_MAX; ++state) {
      put(states, 0, {{"state", v1::Job::State_Name(state)}});
    }
    auto& unsaved = gauge("cmcrt_jobs_unsaved", "Jobs whose last checkpoint could not be written");
    auto& stage = gauge("cmcrt_job_stage", "The stage of an unfinished job");
    auto& done = gauge("cmcrt_job_primes_done", "Primes of that stage that are counted");
    auto& total = gauge("cmcrt_job_primes", "Primes of that stage");
    auto& left = gauge("cmcrt_job_seconds_left", "Time left for the job; 0 if unknown");
    put(unsaved, 0);
    for (const JobRunner* runner : jobs_.all()) {
      const v1::Job job = runner->record();
      put(states, 1, {{"state", v1::Job::State_Name(job.state())}});
      if (!job.storage_problem().empty()) put(unsaved, 1);
      if (job.done()) continue;
      const prometheus::Labels id{{"job_id", job.id()}};
      put(stage, job.progress().stage(), id);
      put(done, job.progress().primes_done(), id);
      put(total, job.progress().primes_total(), id);
      put(left, job.progress().seconds_left(), id);
    }
    return registry.Collect();
  }

 private:
  const JobTable& jobs_;
  const Dispatcher& dispatcher_;
};

}  // namespace

MetricsServer::MetricsServer(Address address, const JobTable& jobs, const Dispatcher& dispatcher)
    : collector_(std::make_shared<Collector>(jobs, dispatcher)) {
  try {
    exposer_ = std::make_unique<prometheus::Exposer>(address.text());
  } catch (const std::runtime_error&) {
    throw InputError("cannot serve metrics on " + address.text() +
                     ": the port is in use, or the address is not of this machine");
  }
  exposer_->RegisterCollectable(collector_);
  address.port = exposer_->GetListeningPorts().at(0);
  spdlog::info("metrics on http://{}/metrics", address.text());
}

MetricsServer::~MetricsServer() = default;

}  // namespace cmcrt
