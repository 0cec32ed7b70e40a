// Prints the rows of a search as they come.
#pragma once

#include "api/formats/rows.h"
#include "cli/command.h"
#include "cli/output/log.h"
#include "cli/output/progress_display.h"
#include "cli/output/standard_output.h"
#include "common/text/message_text.h"

namespace cmcrt {
/// Whether --format asks for JSON, and not CSV. Throws InputError.
inline bool rows_as_json(const Arguments& arguments) {
  const std::string name = arguments.value("--format").value_or("csv");
  if (name != "csv" && name != "text" && name != "json")
    throw InputError("unknown format " + excerpt(name) + "; the choices are csv, json");
  return name == "json";
}

/// The arguments and the display must outlive it.
inline RowTaker row_printer(const Arguments& arguments, ProgressDisplay& display) {
  return [&arguments, &display, begun = std::make_shared<bool>(false)](const SearchRow& row) {
    if (log_is_terminal()) display.clear();
    write_output(rows_as_json(arguments)
                     ? as_json(row)
                     : (std::exchange(*begun, true) ? "" : csv_header(row)) + as_csv(row));
  };
}

/// An empty result says what it covers even when quiet, as it has nothing else to show.
inline void log_coverage(const SearchReport& report) {
  report.rows.empty() ? write_error(coverage_text(report).c_str())
                      : log_note(coverage_text(report));
}

}  // namespace cmcrt
