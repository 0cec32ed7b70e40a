// The options that several subcommands take. Each reader throws InputError.
#pragma once

#include <cstdint>

#include "api/check_request.h"
#include "api/formats/format.h"
#include "cli/command.h"
#include "common/lanes/backend.h"

namespace cmcrt {

/// One for each of spec_fields(), of which -D is the first.
Options request_options();
Options search_options();
/// The options of both lists, each once.
Options either(Options first, const Options& second);
/// Throws InputError if one of `all` is given that is not allowed.
void refuse_others(const Arguments& arguments, const Options& all, const Options& allowed,
                   const std::string& subject);
CurveSpec read_curve_spec(const Arguments& arguments);

/// The options of `classpoly`; `decompose` also has --subgroup-order.
Options polynomial_options();

/// Checks what the subcommand of this name is asked, and logs the notes. It is one of curve, plan,
/// classpoly, decompose and classgroup.
Request read_request(const Arguments& arguments, const std::string& command);

/// --threads and --backend.
Options machine_options();
/// Those two, with notes and warnings going to the log.
RunOptions read_run_options(const Arguments& arguments, const std::stop_token& stop,
                            unsigned least_threads = 1);

/// --format, for a command that has the formats up to `last`.
Options format_options(Format last = Format::kJson);
Format read_format(const Arguments& arguments, Format last = Format::kJson);

}  // namespace cmcrt
