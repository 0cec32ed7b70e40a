// Loading gRPC takes longer than building a small curve, so the program is linked twice. `cmcrt`
// has forward.cpp, which replaces the process by `cmcrt-service`; that has run.cpp, and gRPC.
#pragma once

#include <stop_token>
#include <string>

#include "cli/command.h"

namespace cmcrt {

/// Runs the subcommand of this name, as Command::run does.
void run_service_command(const std::string& name, const Arguments& arguments,
                         const std::stop_token& stop);

}  // namespace cmcrt
