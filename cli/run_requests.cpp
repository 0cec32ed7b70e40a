#include "cli/run_requests.h"

#include "api/formats/curve_formats.h"
#include "api/formats/polynomial_output.h"
#include "cli/batch.h"
#include "cli/options/shared_options.h"
#include "cli/output/log.h"
#include "cli/output/progress_display.h"
#include "cli/output/row_printer.h"
#include "cli/output/standard_output.h"

namespace cmcrt {

void run_requests(const std::string& command, const Arguments& arguments,
                  const std::function<Runner(const RunOptions&)>& make_runner,
                  const std::stop_token& stop) {
  if (command == "search") rows_as_json(arguments);
  const Format format =
      command == "search"
          ? Format::kText
          : read_format(arguments, command == "curve" || command == "batch" ? kLastCurveFormat
                                   : command == "classgroup"                ? Format::kJson
                                                             : kLastPolynomialFormat);
  ProgressDisplay display(arguments.has("--quiet"));
  RunOptions options = display.following(read_run_options(arguments, stop));
  options.on_row = row_printer(arguments, display);
  const auto in_view = [&](const Runner& runner, std::span<const Request> requests) {
    Outcome outcome = runner(requests);
    display.clear();
    return outcome;
  };
  if (command == "batch")
    return run_batch(arguments, format, std::bind_front(in_view, make_runner(options)), stop);
  const Request request = read_request(arguments, command);
  check_format(request, format, stop);
  print_outcome(in_view(make_runner(options), {&request, 1}), arguments, stop);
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
    log_coverage(*rows);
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
