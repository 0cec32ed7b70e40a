// The options that several subcommands take. Each reader throws InputError.
#pragma once

#include <cstdint>

#include "cli/command.h"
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

enum class Format : uint8_t { kText, kJson };

/// --format.
Options format_options();
Format read_format(const Arguments& arguments);

}  // namespace cmcrt
