// The subcommands that call a coordinator as a user.
#include <algorithm>

#include "cli/options/shared_options.h"
#include "cli/output/log.h"
#include "cli/output/standard_output.h"
#include "cli/requests/batch.h"
#include "cli/service/commands.h"
#include "cli/service/job_output.h"
#include "cli/service/jobs_client.h"
#include "common/error.h"
#include "common/input/message_text.h"
#include "coordinator/store/job_record.h"

namespace cmcrt {
namespace {

JobsClient connect_as_user(const Arguments& arguments, const std::stop_token& stop) {
  return {read_client_options(arguments), read_seconds(arguments, "--connect-timeout", 5), stop};
}

v1::Job watch_in_view(JobsClient& client, const std::string& id, const Arguments& arguments) {
  ProgressDisplay display(arguments.has("--quiet"));
  try {
    return client.watch(id, [&](const v1::Job& job) { display.show(progress_of(job)); });
  } catch (const Cancelled&) {
    log_note("job " + id + " goes on; use `cmcrt wait` or `cmcrt cancel`");
    throw;
  }
}

v1::Job submit_and_watch(JobsClient& client, const Query& query, const Arguments& arguments) {
  const std::string id = client.submit(to_spec(query), "").id();
  log_note("submitted as job " + id);
  v1::Job job = watch_in_view(client, id, arguments);
  if (from_spec(job.spec()) != query) throw std::runtime_error("the answer is for another job");
  return job;
}

/// `submit` has the options of every kind of job.
Query read_submitted_query(const Arguments& arguments) {
  const std::map<std::string, Options> kinds{
      {"curve", request_options()},
      {"classpoly", polynomial_options()},
      {"decompose", polynomial_options() + Options{{"--subgroup-order", "", ""}}},
      {"classgroup", {request_options().front()}}};
  const std::string kind = read_text(arguments, "--kind", "curve");
  if (!kinds.contains(kind)) {
    throw InputError("unknown kind " + excerpt(kind) +
                     "; the choices are curve, classpoly, decompose, classgroup");
  }
  for (const Option& option : request_options() + polynomial_options()) {
    if (arguments.has(option.name) &&
        std::ranges::count(kinds.at(kind), option.name, &Option::name) == 0) {
      throw InputError(option.name + " does not go with --kind " + kind);
    }
  }
  return read_query(arguments, kind);
}

}  // namespace

void run_submit(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const v1::JobSpec spec = to_spec(read_submitted_query(arguments));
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
  read_format(arguments, kLastCurveFormat);  // Refused now, not after days.
  JobsClient client = connect_as_user(arguments, stop);
  const v1::Job job = watch_in_view(client, read_text(arguments, "ID"), arguments);
  print_outcome(
      job, arguments, [&] { return client.coefficients(job); }, stop);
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

void run_remote(const Query& query, const Arguments& arguments, const std::stop_token& stop) {
  JobsClient client = connect_as_user(arguments, stop);
  const v1::Job job = submit_and_watch(client, query, arguments);
  print_outcome(
      job, arguments, [&] { return client.coefficients(job); }, stop);
}

void run_remote_batch(const Arguments& arguments, const std::stop_token& stop) {
  JobsClient client = connect_as_user(arguments, stop);
  client.list_all();  // A coordinator that cannot be used is then reported once, not for each row.
  const auto run_row = [&](std::span<const Query> queries) {
    return curve_report(submit_and_watch(client, queries.front(), arguments));
  };
  run_batch(arguments, run_row, stop);
}

}  // namespace cmcrt
