// The options that several subcommands take. Each reader throws InputError.
#pragma once

#include "api/check_request.h"
#include "api/formats/format.h"
#include "cli/command.h"
#include "common/lanes/backend.h"

namespace cmcrt {

/// Those of option_table.h, less any that the command of that kind does not have.
Options request_options(RequestKind kind);
/// Those of a curve and of a search, each once; and the same with those of a decomposition.
Options plan_options();
Options submit_options();
/// Throws InputError, with `because` after its name, if one of `all` is given that is not allowed.
void refuse_options(const Arguments& arguments, const Options& all, const std::string& because,
                    const Options& allowed = {});
OptionTexts read_texts(const Arguments& arguments, RequestKind kind);
/// Checks what is asked, and logs the notes.
Request read_request(const Arguments& arguments, RequestKind kind);

/// The bytes of FILE, or of standard input for "-". There may be at most `most_bytes`.
std::string read_input_file(const std::string& path, size_t most_bytes);

/// --threads and --backend.
Options machine_options();
/// Those two, with notes and warnings going to the log.
RunOptions read_run_options(const Arguments& arguments, const std::stop_token& stop,
                            unsigned least_threads = 1);

/// --format, for a command that has the formats up to `last`.
Options format_options(Format last = Format::kJson);
Format read_format(const Arguments& arguments, Format last = Format::kJson);

/// --algorithm, which identifies a class polynomial, with those of the machine and the format.
Options identification_options();
unsigned read_algorithm(const Arguments& arguments);

}  // namespace cmcrt
