// What the commands that make requests do, wherever those are computed.
#pragma once

#include "api/formats/format.h"
#include "api/option_table.h"
#include "api/outcome.h"
#include "cli/output/progress_display.h"
#include "cli/service/run.h"

namespace cmcrt {

/// Runs requests where the arguments say, with their progress and their rows in view.
class CommandRunner {
 public:
  /// The arguments must outlive it. Throws InputError.
  CommandRunner(const Arguments& arguments, bool is_batch, const std::stop_token& stop);

  /// Opens any state folder. This must outlive the result.
  Runner start();

 private:
  RunnerMaker make_runner_;
  ProgressDisplay display_;
  RunOptions options_;
};

/// Reads one request, runs it, and prints its outcome.
void run_request(const Arguments& arguments, RequestKind kind, Format format,
                 const std::stop_token& stop);

/// Prints each row's result in order. A row that is refused or fails is reported by its line, and
/// the rest go on; at the end that throws, an InputError if there were only refusals.
void run_batch(const Arguments& arguments, const std::stop_token& stop);

/// Whether --format asks for the rows of a search as JSON, and not CSV. Throws InputError.
bool rows_as_json(const Arguments& arguments);

/// Prints the rows of a search as they come. The arguments and the display must outlive it.
RowTaker row_printer(const Arguments& arguments, ProgressDisplay& display);

/// In the format that the arguments name.
void print_outcome(Outcome outcome, const Arguments& arguments, const std::stop_token& stop);

/// Logs the curves' notes and warnings, unless the format is text, which shows them.
void log_remarks(const CurveReport& report, Format format);

}  // namespace cmcrt
