// The subcommands that call a coordinator as a user.
#include "cli/options/shared_options.h"
#include "cli/output/log.h"
#include "cli/output/standard_output.h"
#include "cli/service/commands.h"
#include "cli/service/job_output.h"
#include "cli/service/jobs_client.h"
#include "common/error.h"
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

}  // namespace

void run_submit(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const v1::JobSpec spec = to_spec(read_request(arguments, Purpose::kCurve));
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
  read_format(arguments);  // Refused now, not after days.
  JobsClient client = connect_as_user(arguments, stop);
  print_outcome(watch_in_view(client, read_text(arguments, "ID"), arguments), arguments);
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

void run_remote_curve(const Arguments& arguments, const std::stop_token& stop) {
  read_format(arguments);
  const Request request = read_request(arguments, Purpose::kCurve);
  JobsClient client = connect_as_user(arguments, stop);
  const std::string id = client.submit(to_spec(request), "").id();
  log_note("submitted as job " + id);
  const v1::Job job = watch_in_view(client, id, arguments);
  if (from_spec(job.spec()) != request) throw std::runtime_error("the answer is for another job");
  print_outcome(job, arguments);
}

}  // namespace cmcrt
