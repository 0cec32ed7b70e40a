// The part of `cmcrt curve` that is the same with and without checkpoints.
#pragma once

#include <functional>
#include <stop_token>

#include "cli/options/shared_options.h"
#include "cli/output/progress_display.h"
#include "coordinator/job.h"

namespace cmcrt {

/// resolve, with the search on the display.
Query resolve_in_view(const Query& query, ProgressDisplay& display, const std::stop_token& stop);

/// run_locally, with its progress on the display and its setbacks in the log. `on_change` may be
/// empty.
void run_in_view(Job& job, const Machine& machine, ProgressDisplay& display,
                 const std::function<void(const Job&)>& on_change, const std::stop_token& stop);

}  // namespace cmcrt
