// A request taken all the way through the libraries.
#pragma once

#include "cli/local_run.h"

namespace cmcrt {

inline JobState finished_job(const Request& request, Schedule schedule, unsigned threads,
                             Backend backend) {
  Job job(request, std::move(schedule));
  run_locally(job, {threads, backend, [](const Job&) {}, [](const AdvanceReport&) {}});
  return job.state();
}

inline JobState finished_job(const Request& request, unsigned threads = 1,
                             Backend backend = best_backend()) {
  return finished_job(request, make_schedule(request), threads, backend);
}

}  // namespace cmcrt
