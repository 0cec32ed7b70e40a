// Jobs with a subfield forced on, and the probes that begin them.
#pragma once

#include "coordinator/job.h"
#include "coordinator/subfield/label.h"
#include "worker/engine.h"

namespace cmcrt {

inline Job subfield_job(const Problem& problem, size_t most_levels = SIZE_MAX) {
  return {problem, make_schedule(problem, {.threads = 1}, {most_levels, /*is_forced=*/true})};
}

/// Requires a job at its probe.
inline Probe probe_of(Job job, Backend backend = best_backend()) {
  const std::vector<uint64_t> first{0};
  job.absorb(first, Engine(backend).run(PreparedPlan(job.plan()), job.task(first)));
  RoundReport report;
  return {job.state().schedule.primes.front().p, job.plan()->lift.power, job.recover(report, {})};
}

}  // namespace cmcrt
