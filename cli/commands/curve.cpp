// cmcrt curve: plans a request and runs it on the threads of this process.
#include "cli/commands/curve.h"

#include <algorithm>
#include <chrono>

#include "cli/commands/commands.h"
#include "cli/local_run.h"
#include "cli/options/service_options.h"
#include "cli/options/shared_options.h"
#include "cli/output/job_progress.h"
#include "cli/output/log.h"
#include "cli/output/report.h"
#include "cli/output/standard_output.h"
#include "cli/service/run.h"

namespace cmcrt {
namespace {

void log_setbacks(const AdvanceReport& report) {
  if (report.repaired_prime) {
    log_warning("the residues of one prime were wrong, and were removed; check this hardware");
  }
  if (report.retry_cause) log_warning("beginning a stage again: " + *report.retry_cause);
}

void run_curve(const Arguments& arguments, const std::stop_token& stop) {
  for (const Option& option : state_options() + client_options()) {
    if (arguments.has(option.name)) return run_service_command("curve", arguments, stop);
  }
  const Format format = read_format(arguments);
  const Machine machine = read_machine(arguments);
  const Request request = read_request(arguments, Purpose::kCurve);

  ProgressDisplay display(arguments.has("--quiet"));
  display.show({.stage = "planning"});
  const auto start = std::chrono::steady_clock::now();
  Job job(request, make_schedule(request, stop));
  Timings timings;
  timings.seconds[Phase::kPlanning] =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();

  const auto on_change = [&](const Job& changed) {
    timings.crt_bytes = std::max(timings.crt_bytes, changed.state().sums.size() * sizeof(uint64_t));
  };
  run_in_view(job, machine, display, on_change, stop);

  const JobState& state = job.state();
  CurveReport report{state.curve.value(), summarize(request, state.schedule)};
  timings.seconds += state.times;
  if (arguments.has("--timings")) report.timings = timings;
  write_output(format == Format::kJson ? as_json(report) : as_text(report));
}

}  // namespace

void run_in_view(Job& job, const Machine& machine, ProgressDisplay& display,
                 const std::function<void(const Job&)>& on_change, const std::stop_token& stop) {
  JobProgress progress(machine.threads, machine.backend);
  const auto show = [&](const Job& changed) {
    on_change(changed);
    if (!changed.finished()) display.show(progress.of(changed));
  };
  run_locally(job, {machine.threads, machine.backend, show, log_setbacks}, stop);
  display.clear();
}

Command curve_command() {
  return {.name = "curve",
          .summary = "Build a curve over F_q with CM by D, and verify its order",
          .examples = {"-D -7857907 -q 2^255-19", "-D -379 -q 101 --order 97 --format json",
                       "-q 23 --order 16", "-D -7857907 -q 2^255-19 --state checkpoints"},
          .options = request_options() + machine_options() + format_options() +
                     Options{{"--timings", "", "Also print the time of each phase"}} +
                     state_options() + client_options(),
          .run = run_curve};
}

}  // namespace cmcrt
