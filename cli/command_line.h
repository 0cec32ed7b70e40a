// Parses the command line, and writes the help, from the descriptions of the subcommands.
#pragma once

#include <optional>
#include <span>

#include "cli/command.h"

namespace cmcrt {

struct Invocation {
  const Command* command = nullptr;
  Arguments arguments;
};

/// nullopt when the help or the version was asked for, and has been printed. Throws InputError.
std::optional<Invocation> parse_command_line(std::span<const CommandGroup> groups, int argc,
                                             const char* const* argv);

}  // namespace cmcrt
