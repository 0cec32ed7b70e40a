// cmcrt plan: the planner's choices, and what they would cost on this machine.
#include "cli/commands/commands.h"
#include "cli/commands/curve.h"
#include "cli/options/shared_options.h"
#include "cli/output/progress_display.h"
#include "cli/output/report.h"
#include "cli/output/standard_output.h"

namespace cmcrt {
namespace {

void run_plan(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const Machine machine = read_machine(arguments);
  ProgressDisplay display(arguments.has("--quiet"));
  const Request request = resolve_in_view(read_query(arguments, "plan"), display, stop).request;
  display.show({.stage = "planning"});
  const Schedule schedule = make_schedule(request, stop);
  const PlanReport report{
      request, summarize(request, schedule),
      predict(forecast(request, schedule, machine.backend), machine.threads, machine.backend)};
  display.clear();
  write_output(format == Format::kJson ? as_json(report) : as_text(report));
}

}  // namespace

Command plan_command() {
  return {.name = "plan",
          .summary = "Show how a curve would be built, with the predicted time and memory",
          .examples = {"-D -13569850003", "-D -7857907 -q 2^255-19 --threads 16 --format json"},
          .options = request_options() + machine_options() + format_options(),
          .run = run_plan};
}

}  // namespace cmcrt
