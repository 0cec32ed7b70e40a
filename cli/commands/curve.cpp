// cmcrt curve: plans a request and runs it on the threads of this process.
#include "cli/commands/curve.h"

#include <algorithm>
#include <chrono>

#include "cli/commands/commands.h"
#include "cli/local_run.h"
#include "cli/options/service_options.h"
#include "cli/options/shared_options.h"
#include "cli/output/curve_formats.h"
#include "cli/output/job_progress.h"
#include "cli/output/log.h"
#include "cli/output/report.h"
#include "cli/output/standard_output.h"
#include "cli/service/run.h"
#include "coordinator/search/search.h"

namespace cmcrt {
namespace {

void log_setbacks(const AdvanceReport& report) {
  if (report.repaired_prime) {
    log_warning("the residues of one prime were wrong, and were removed; check this hardware");
  }
  if (report.retry_cause) log_warning("beginning a stage again: " + *report.retry_cause);
}

void run_curve(const Arguments& arguments, const std::stop_token& stop) {
  if (runs_elsewhere(arguments)) return run_service_command("curve", arguments, stop);
  const Format format = read_format(arguments, kLastCurveFormat);
  const Machine machine = read_machine(arguments);
  ProgressDisplay display(arguments.has("--quiet"));
  const Query query = resolve_in_view(read_query(arguments, "curve"), display, stop);
  check_format(query, format, stop);
  const Request& request = query.request;

  display.show({.stage = "planning"});
  const auto start = std::chrono::steady_clock::now();
  Job job = local_job(request, make_schedule(request, stop));
  Timings timings;
  timings.seconds[Phase::kPlanning] =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();

  const auto on_change = [&](const Job& changed) {
    timings.crt_bytes = std::max(timings.crt_bytes, changed.state().sums.size() * sizeof(uint64_t));
  };
  run_in_view(job, machine, display, on_change, stop);

  const JobState& state = job.state();
  CurveReport report{finish_curves(query, state, stop), summarize(request, state.schedule)};
  timings.seconds += state.times;
  if (arguments.has("--timings")) report.timings = timings;
  write_output(format_curves(report, format));
  log_remarks(report, format);
}

}  // namespace

Query resolve_in_view(const Query& query, ProgressDisplay& display, const std::stop_token& stop) {
  if (query.search) display.show({.stage = "searching"});
  return resolve(query, stop);
}

void run_in_view(Job& job, const Machine& machine, ProgressDisplay& display,
                 const std::function<void(const Job&)>& on_change, const std::stop_token& stop) {
  JobProgress progress(machine.threads, machine.backend);
  const auto show = [&](const Job& changed) {
    if (on_change) on_change(changed);
    if (!changed.finished()) display.show(progress.of(changed));
  };
  run_locally(job, {machine.threads, machine.backend, show, log_setbacks}, stop);
  display.clear();
}

Command curve_command() {
  return {.name = "curve",
          .summary = "Build a curve over F_q with CM by D, and verify its order",
          .examples = {"-D -7857907 -q 2^255-19", "-D -379 -q 101 --order 97 --format json",
                       "-q 23 --order 16", "--order 2^127-1 --format gp",
                       "-D -7857907 -q 2^255-19 --cycle -a -3", "-D -163 --bits 256 --format pem",
                       "-D -7857907 -q 2^255-19 --state checkpoints"},
          .options = request_options() + machine_options() + format_options(kLastCurveFormat) +
                     Options{{"--timings", "", "Also print the time of each phase"}} +
                     state_options() + client_options(),
          .run = run_curve};
}

}  // namespace cmcrt
