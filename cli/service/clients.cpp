// The subcommands that call a coordinator as a user.
#include <algorithm>

#include "cli/options/shared_options.h"
#include "cli/output/log.h"
#include "cli/output/progress_display.h"
#include "cli/output/row_printer.h"
#include "cli/output/standard_output.h"
#include "cli/run_requests.h"
#include "cli/service/commands.h"
#include "cli/service/job_output.h"
#include "common/error.h"
#include "common/text/message_text.h"
#include "service/client/remote_run.h"
#include "service/store/job_record.h"

namespace cmcrt {
namespace {

JobsClient connect_as_user(const Arguments& arguments, const std::stop_token& stop) {
  return {read_client_options(arguments),
          read_seconds(arguments, "--connect-timeout", kDefaultConnectSeconds),
          read_run_options(arguments, stop)};
}

/// `submit` has the options of every kind of job.
Request read_submitted(const Arguments& arguments) {
  const std::map<std::string, Options> kinds{
      {"curve", request_options()},
      {"search", search_options()},
      {"classpoly", polynomial_options()},
      {"decompose", polynomial_options() + Options{{"--subgroup-order", "", ""}}},
      {"classgroup", {request_options().front()}}};
  const std::string kind = read_text(arguments, "--kind", "curve");
  if (!kinds.contains(kind)) {
    throw InputError("unknown kind " + excerpt(kind) +
                     "; the choices are curve, search, classpoly, decompose, classgroup");
  }
  refuse_others(arguments, request_options() + polynomial_options() + search_options(),
                kinds.at(kind), "--kind " + kind);
  return read_request(arguments, kind);
}

}  // namespace

void run_submit(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const v1::JobSpec spec = to_spec(read_submitted(arguments));
  const v1::Job job =
      connect_as_user(arguments, stop).submit(spec, read_text(arguments, "--request-id"));
  write_output(format == Format::kJson ? message_json(job) : job.id() + "\n");
}

void run_jobs(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const v1::ListJobsResponse list = connect_as_user(arguments, stop).list_all();
  write_output(format == Format::kJson ? message_json(list) : jobs_text(list));
}

void run_status(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const v1::Job job = connect_as_user(arguments, stop).get(read_text(arguments, "ID"));
  write_output(format == Format::kJson ? message_json(job) : status_text(job));
}

void run_wait(const Arguments& arguments, const std::stop_token& stop) {
  // Refused now, not after days.
  if (arguments.value("--format") != "csv") read_format(arguments, kLastCurveFormat);
  JobsClient client = connect_as_user(arguments, stop);
  ProgressDisplay display(arguments.has("--quiet"));
  RunOptions options = display.following(read_run_options(arguments, stop));
  options.on_row = row_printer(arguments, display);
  Outcome outcome = await_outcome(client, read_text(arguments, "ID"), options);
  display.clear();
  print_outcome(std::move(outcome), arguments, stop);
}

void run_cancel(const Arguments& arguments, const std::stop_token& stop) {
  const std::string id = read_text(arguments, "ID");
  connect_as_user(arguments, stop).cancel(id);
  log_note("job " + id + " is cancelled");
}

void run_retry(const Arguments& arguments, const std::stop_token& stop) {
  const std::string id = read_text(arguments, "ID");
  connect_as_user(arguments, stop).retry(id);
  log_note("job " + id + " is running");
}

void run_remote(const std::string& name, const Arguments& arguments, const std::stop_token& stop) {
  JobsClient client = connect_as_user(arguments, stop);
  // A coordinator that cannot be used is then reported once, not for each row.
  if (name == "batch") client.list_all();
  run_requests(name, arguments, std::bind_front(remote_runner, std::ref(client)), stop);
}

}  // namespace cmcrt
