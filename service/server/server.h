// A whole coordinator: its state folder, its jobs and its ports.
#pragma once

#include <stop_token>

#include "service/server/dispatcher.h"
#include "service/server/options.h"

namespace cmcrt {

/// Serves until `stop`, then saves every job. Throws InputError if the options or the state are
/// refused, and std::runtime_error for a trouble that may pass, or if a job could not be saved. The
/// caller may add threads of its own to the dispatcher.
void run_coordinator(const CoordinatorOptions& options, Dispatcher& dispatcher,
                     const std::stop_token& stop);

}  // namespace cmcrt
