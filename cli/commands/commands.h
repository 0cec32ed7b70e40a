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
// In number_fields.cpp.
Command endomorphisms_command();
Command isogenous_command();
// In the files of their names.
Command backends_command();
Command identify_command();
Command lift_command();
Command verify_command();
// In service.cpp.
std::vector<Command> job_commands();
std::vector<Command> cluster_commands();

}  // namespace cmcrt
