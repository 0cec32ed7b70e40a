// The part of `cmcrt curve` that is the same with and without checkpoints.
#pragma once

#include <functional>
#include <stop_token>

#include "cli/options/shared_options.h"
#include "cli/output/progress_display.h"
#include "coordinator/job.h"

namespace cmcrt {

/// run_locally, with its progress on the display and its setbacks in the log.
void run_in_view(Job& job, const Machine& machine, ProgressDisplay& display,
                 const std::function<void(const Job&)>& on_change, const std::stop_token& stop);

}  // namespace cmcrt
