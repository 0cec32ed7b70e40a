// The options that several subcommands take. Each reader throws InputError.
#pragma once

#include <cstdint>

#include "cli/command.h"
#include "cli/output/format.h"
#include "common/input/check_request.h"
#include "common/lanes/backend.h"

namespace cmcrt {

/// -D, -q, --trace, --order, --algorithm, --invariant and --subgroup-order.
Options request_options();
RequestText read_request_text(const Arguments& arguments);
/// Checks the request, and logs the notes.
Request read_request(const Arguments& arguments, Purpose purpose);

struct Machine {
  unsigned threads = 1;
  Backend backend = Backend::kPortable;
};

/// --threads and --backend.
Options machine_options();
Machine read_machine(const Arguments& arguments, unsigned least_threads = 1);

/// --format, for a command that has the formats up to `last`.
Options format_options(Format last = Format::kJson);
Format read_format(const Arguments& arguments, Format last = Format::kJson);

}  // namespace cmcrt
