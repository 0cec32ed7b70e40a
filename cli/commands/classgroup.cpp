// cmcrt classgroup: the structure of cl(D), and generators.
#include "cli/commands/commands.h"
#include "cli/options/service_options.h"
#include "cli/options/shared_options.h"
#include "cli/output/report.h"
#include "cli/output/standard_output.h"
#include "cli/service/run.h"

namespace cmcrt {
namespace {

void run_classgroup(const Arguments& arguments, const std::stop_token& stop) {
  if (runs_elsewhere(arguments)) return run_service_command("classgroup", arguments, stop);
  const Format format = read_format(arguments);
  const ClassGroupStructure structure =
      describe_class_group(read_query(arguments, "classgroup").request.D, stop);
  write_output(format == Format::kJson ? as_json(structure) : as_text(structure));
}

}  // namespace

Command classgroup_command() {
  return {.name = "classgroup",
          .summary = "Print the structure of the class group of D, with generators",
          .examples = {"-D -3299", "-D -13569850003 --format json"},
          .options = Options{request_options().front()} + format_options() + client_options(),
          .run = run_classgroup};
}

}  // namespace cmcrt
