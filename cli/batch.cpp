// What `cmcrt batch` does wherever its rows are computed.
#include "api/check_request.h"
#include "api/files/request_file.h"
#include "api/formats/curve_formats.h"
#include "cli/options/shared_options.h"
#include "cli/output/log.h"
#include "cli/output/standard_output.h"
#include "cli/run_requests.h"
#include "common/error.h"

namespace cmcrt {
namespace {

std::string at_line(const RequestRow& row, const std::string& text) {
  return "line " + std::to_string(row.line) + ": " + text;
}

/// The requests of the sound rows. The others get their faults, which are logged before any work.
std::vector<Request> check_rows(std::vector<RequestRow>& rows, Format format,
                                const std::stop_token& stop) {
  std::vector<Request> requests;
  for (RequestRow& row : rows) {
    throw_if_stopped(stop);
    try {
      if (row.fault) throw InputError(*row.fault);
      Request request = check_request(RequestKind::kCurve, row.texts, [&](const std::string& note) {
        log_note(at_line(row, note));
      });
      check_format(request, format, stop);
      requests.push_back(std::move(request));
    } catch (const InputError& error) {
      row.fault = error.what();
      write_error(at_line(row, error.what()).c_str());
    }
  }
  return requests;
}

}  // namespace

void run_batch(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments, kLastCurveFormat);
  CommandRunner runner(arguments, /*is_batch=*/true, stop);
  const Runner run_row = runner.start();
  RequestFile file = parse_request_file(read_input_file(arguments.given.at("FILE"), kMostFileBytes),
                                        read_texts(arguments, RequestKind::kCurve));
  for (const std::string& warning : file.ignored) warn_of_input(warning);
  const std::vector<Request> requests = check_rows(file.rows, format, stop);
  size_t next = 0, spoilt = 0;
  bool failed = false;
  for (RequestRow& row : file.rows) {
    const RowLabel label{row.line, row.name};
    std::string output;
    try {
      if (!row.fault) {
        auto report = std::get<CurveReport>(run_row(std::span(requests).subspan(next++)));
        report.timings.reset();
        report.row = label;
        output = format_curves(report, format);
        log_remarks(report, format);
      }
    } catch (const Cancelled&) {
      throw;
    } catch (const std::exception& error) {
      failed = failed || dynamic_cast<const InputError*>(&error) == nullptr;
      row.fault = error.what();
      write_error(at_line(row, error.what()).c_str());
    }
    if (row.fault) ++spoilt;
    write_output(!row.fault ? output : format == Format::kJson ? as_json(label, *row.fault) : "");
  }
  if (spoilt == 0) return;
  const std::string summary =
      std::to_string(spoilt) + " of " + std::to_string(file.rows.size()) + " rows gave no curve";
  if (failed) throw std::runtime_error(summary);
  throw InputError(summary);
}

}  // namespace cmcrt
