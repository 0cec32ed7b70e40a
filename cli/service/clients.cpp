// The subcommands that call a coordinator as a user.
#include <algorithm>
#include <map>

#include "cli/options/shared_options.h"
#include "cli/output/log.h"
#include "cli/output/progress_display.h"
#include "cli/output/standard_output.h"
#include "cli/run_requests.h"
#include "cli/service/commands.h"
#include "cli/service/job_output.h"
#include "common/error.h"
#include "common/text/message_text.h"
#include "common/text/number.h"
#include "service/client/backup.h"
#include "service/client/remote_run.h"
#include "service/store/job_record.h"

namespace cmcrt {
namespace {

/// `submit` has the options of every kind of job.
Request read_submitted(const Arguments& arguments) {
  const std::string name = read_text(arguments, "--kind", "curve");
  const auto kind =
      static_cast<RequestKind>(std::ranges::find(kKindNames, name) - kKindNames.begin());
  if (kind == RequestKind::kPlan || kind > RequestKind::kClassGroup) {
    throw InputError("unknown kind " + excerpt(name) +
                     "; the choices are curve, search, classpoly, decompose, classgroup");
  }
  refuse_options(arguments, submit_options(), "does not go with --kind " + name,
                 request_options(kind));
  return read_request(arguments, kind);
}

void run_submit(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const v1::JobSpec spec = to_spec(read_submitted(arguments));
  const Integer priority = parse_number("--priority", read_text(arguments, "--priority", "0"));
  if (abs(priority) > kMostPriority) throw InputError("--priority must be from -1000 to 1000");
  const v1::Job job =
      connect_as_user(arguments, stop)
          .submit(spec, read_text(arguments, "--request-id"), static_cast<int>(priority.get_si()));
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

void run_retry(const Arguments& arguments, const std::stop_token& stop) {
  const std::string id = read_text(arguments, "ID");
  const bool is_paused = connect_as_user(arguments, stop).retry(id).paused();
  log_note("job " + id + (is_paused ? " is paused; use `cmcrt resume`" : " goes on"));
}

/// A command that makes one call of JobsClient about a job, and then says what became of the job.
template <class Call>
auto job_call(Call call, const char* outcome) {
  return [=](const Arguments& arguments, const std::stop_token& stop) {
    const std::string id = read_text(arguments, "ID");
    (connect_as_user(arguments, stop).*call)(id);
    log_note("job " + id + " " + outcome);
  };
}

void run_workers_command(const Arguments& arguments, const std::stop_token& stop) {
  using Control = v1::ControlWorkersRequest;
  struct Order {
    std::string option, outcome;
    Control::Action action;
  };
  std::vector<Order> orders{{"--drain", "draining", Control::DRAIN},
                            {"--ban", "banned", Control::BAN},
                            {"--allow", "allowed", Control::ALLOW}};
  std::erase_if(orders, [&](const Order& order) { return !arguments.has(order.option); });
  if (orders.size() > 1) throw InputError("give only one of --drain, --ban and --allow");
  const Format format = read_format(arguments);
  JobsClient client = connect_as_user(arguments, stop);
  if (orders.empty()) {
    const v1::Workers all = client.workers();
    return write_output(format == Format::kJson ? message_json(all) : workers_text(all));
  }
  const std::string name = read_text(arguments, orders.front().option);
  const unsigned count = client.control(name, orders.front().action);
  log_note(name + " is " + orders.front().outcome +
           "; connected processes of that name or host: " + std::to_string(count));
}

void run_backup(const Arguments& arguments, const std::stop_token& stop) {
  const std::string folder = read_text(arguments, "DIR");
  JobsClient client = connect_as_user(arguments, stop);
  const size_t count = back_up(client, folder);
  log_note("jobs copied to " + printable(folder, 300) + ": " + std::to_string(count));
}

}  // namespace

JobsClient connect_as_user(const Arguments& arguments, const std::stop_token& stop) {
  return {read_client_options(arguments),
          read_seconds(arguments, "--connect-timeout", kDefaultConnectSeconds),
          read_run_options(arguments, stop)};
}

void run_user_command(const Arguments& arguments, const std::stop_token& stop) {
  const std::map<std::string, decltype(Command::run)> commands{
      {"submit", run_submit},
      {"jobs", run_jobs},
      {"status", run_status},
      {"wait", run_wait},
      {"cancel", job_call(&JobsClient::cancel, "is cancelled")},
      {"retry", run_retry},
      {"pause", job_call(&JobsClient::pause, "is paused")},
      {"resume", job_call(&JobsClient::resume, "goes on")},
      {"delete", job_call(&JobsClient::erase, "is deleted")},
      {"workers", run_workers_command},
      {"backup", run_backup}};
  commands.at(arguments.command)(arguments, stop);
}

}  // namespace cmcrt
