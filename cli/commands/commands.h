// The subcommands, each defined in the file of its name.
#pragma once

#include "cli/command.h"

namespace cmcrt {

Command classpoly_command();
Command curve_command();
Command decompose_command();
Command plan_command();
/// coordinator, worker, submit and the rest, in service.cpp.
std::vector<Command> service_commands();

}  // namespace cmcrt
