// Worker threads: each takes assignments from a source and returns their results.
#pragma once

#include <stop_token>

#include "common/lanes/backend.h"
#include "common/work/task.h"

namespace cmcrt {

/// Runs `threads` >= 1 workers, one of them on the calling thread, until the source has no more
/// for them or `stop` is requested. They share a small cache of prepared plans. Plans and primes
/// are validated; any exception from the work goes to WorkSource::fail.
void run_workers(WorkSource& source, unsigned threads, Backend backend,
                 const std::stop_token& stop);

}  // namespace cmcrt
