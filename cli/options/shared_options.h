// The options that several subcommands take. Each reader throws InputError.
#pragma once

#include <cstdint>

#include "cli/command.h"
#include "cli/output/format.h"
#include "common/input/check_query.h"
#include "common/lanes/backend.h"

namespace cmcrt {

/// One for each of query_fields(), of which -D is the first.
Options request_options();
QueryText read_query_text(const Arguments& arguments);

/// The options of `classpoly`; `decompose` also has --subgroup-order.
Options polynomial_options();

/// Checks what the subcommand of this name is asked, and logs the notes. It is one of curve, plan,
/// classpoly, decompose and classgroup.
Query read_query(const Arguments& arguments, const std::string& command);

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

/// The last format that the result of the query has.
Format last_format(const Query& query);

}  // namespace cmcrt
