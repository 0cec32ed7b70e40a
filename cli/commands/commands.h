// The subcommands.
#pragma once

#include "cli/command.h"

namespace cmcrt {

// In requests.cpp.
Command batch_command();
Command classgroup_command();
Command classpoly_command();
Command curve_command();
Command decompose_command();
Command plan_command();
Command search_command();
// In the files of their names, unless another is given.
Command identify_command();
Command endomorphisms_command();  ///< In identify.cpp.
Command isogenous_command();      ///< In reductions.cpp.
Command lift_command();
Command verify_command();
/// coordinator, worker, submit and the rest, in service.cpp.
std::vector<Command> service_commands();

}  // namespace cmcrt
