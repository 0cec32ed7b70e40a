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
Command backends_command();
Command identify_command();
Command endomorphisms_command();  ///< In identify.cpp.
Command isogenous_command();      ///< In reductions.cpp.
Command lift_command();
Command verify_command();
// In service.cpp.
std::vector<Command> job_commands();
std::vector<Command> cluster_commands();

}  // namespace cmcrt
