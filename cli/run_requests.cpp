#include "cli/run_requests.h"

#include <memory>
#include <utility>

#include "api/formats/curve_formats.h"
#include "api/formats/rows.h"
#include "api/local_run.h"
#include "cli/options/service_options.h"
#include "cli/options/shared_options.h"
#include "cli/output/log.h"
#include "cli/output/standard_output.h"

namespace cmcrt {

CommandRunner::CommandRunner(const Arguments& arguments, bool is_batch, const std::stop_token& stop)
    : make_runner_(runs_elsewhere(arguments) ? runner_elsewhere(arguments, is_batch, stop)
                                             : local_runner),
      display_(arguments.has("--quiet")),
      options_(display_.following(read_run_options(arguments, stop))) {
  options_.on_row = row_printer(arguments, display_);
}

Runner CommandRunner::start() {
  return [this, runner = make_runner_(options_)](std::span<const Request> requests) {
    Outcome outcome = runner(requests);
    display_.clear();
    return outcome;
  };
}

void run_request(const Arguments& arguments, RequestKind kind, Format format,
                 const std::stop_token& stop) {
  CommandRunner runner(arguments, /*is_batch=*/false, stop);
  const Request request = read_request(arguments, kind);
  check_format(request, format, stop);
  print_outcome(runner.start()({&request, 1}), arguments, stop);
}

bool rows_as_json(const Arguments& arguments) {
  const std::string name = arguments.value("--format").value_or("csv");
  return name != "text" && parse_choice("format", name, {"csv", "json"}) == 1;
}

RowTaker row_printer(const Arguments& arguments, ProgressDisplay& display) {
  return [&arguments, &display, begun = std::make_shared<bool>(false)](const SearchRow& row) {
    if (log_is_terminal()) display.clear();
    write_output(rows_as_json(arguments)
                     ? as_json(row)
                     : (std::exchange(*begun, true) ? "" : csv_header(row)) + as_csv(row));
  };
}

void print_outcome(Outcome outcome, const Arguments& arguments, const std::stop_token& stop) {
  if (auto* const report = std::get_if<CurveReport>(&outcome)) {
    const Format format = read_format(arguments, kLastCurveFormat);
    if (!arguments.has("--timings")) report->timings.reset();
    write_output(format_curves(*report, format));
    log_remarks(*report, format);
  } else if (const auto* const H = std::get_if<PolynomialReport>(&outcome)) {
    if (!H->problem.method.invariant) log_note("the invariant is " + to_string(H->invariant));
    write_polynomials(*H, read_format(arguments, kLastPolynomialFormat), write_output, stop);
  } else if (const auto* const rows = std::get_if<SearchReport>(&outcome)) {
    // An empty result says what it covers even when quiet, as it has nothing else to show.
    const std::string coverage = coverage_text(*rows);
    rows->rows.empty() ? write_error(coverage.c_str()) : log_note(coverage);
  } else {
    const auto& structure = std::get<ClassGroupStructure>(outcome);
    write_output(read_format(arguments) == Format::kJson ? as_json(structure) : as_text(structure));
  }
}

void log_remarks(const CurveReport& report, Format format) {
  if (format == Format::kText) return;
  const std::string place = report.row ? "line " + std::to_string(report.row->line) + ": " : "";
  for (const FinishedCurve& finished : report.curves) {
    // The curves of all the roots have the same remarks.
    if (!report.roots.empty() && &finished != &report.curves.front()) break;
    for (const std::string& note : finished.notes) log_note(place + note);
    for (const std::string& warning : finished.warnings) log_warning(place + warning);
    if (format == Format::kPem && finished.model != Model::kWeierstrass) {
      log_note(place + "the PEM holds the short Weierstrass form of the model");
    }
  }
}

}  // namespace cmcrt
