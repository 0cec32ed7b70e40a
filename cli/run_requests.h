// What curve, batch, classpoly, decompose and classgroup do, wherever their requests are computed.
#pragma once

#include "api/formats/format.h"
#include "api/outcome.h"
#include "cli/command.h"
#include "cmcrt/options.h"

namespace cmcrt {

/// Reads the requests of the subcommand of this name, runs them, and prints their outcomes.
void run_requests(const std::string& command, const Arguments& arguments,
                  const std::function<Runner(const RunOptions&)>& make_runner,
                  const std::stop_token& stop);

/// In the format that the arguments name.
void print_outcome(Outcome outcome, const Arguments& arguments, const std::stop_token& stop);

/// Logs the curves' notes and warnings, unless the format is text, which shows them.
void log_remarks(const CurveReport& report, Format format);

}  // namespace cmcrt
