// Loading gRPC takes longer than building a small curve, so the program is linked twice. `cmcrt`
// has forward.cpp, which replaces the process by `cmcrt-service`; that has run.cpp, and gRPC.
#pragma once

#include <stop_token>

#include "api/outcome.h"
#include "cli/command.h"
#include "cmcrt/options.h"

namespace cmcrt {

/// Runs one of job_commands() or cluster_commands(), as Command::run does.
void run_service_command(const Arguments& arguments, const std::stop_token& stop);

using RunnerMaker = std::function<Runner(const RunOptions&)>;

/// For a command that would be local but for --server or --state. Throws InputError.
RunnerMaker runner_elsewhere(const Arguments& arguments, bool is_batch,
                             const std::stop_token& stop);

}  // namespace cmcrt
