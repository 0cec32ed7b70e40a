// cmcrt backends: which back end is fastest here, and by how much.
#include <fmt/format.h>

#include "api/compare_backends.h"
#include "api/formats/json.h"
#include "cli/commands/commands.h"
#include "cli/options/shared_options.h"
#include "cli/output/log.h"
#include "cli/output/standard_output.h"

namespace cmcrt {
namespace {

std::string times_text(const std::vector<BackendTimes>& all) {
  std::string text = fmt::format("{:<10}", "back end");
  for (const char* const task : kTimedTasks) text += fmt::format("{:>19}", task);
  for (const auto& [backend, seconds] : all) {
    text += fmt::format("\n{:<10}", to_string(backend));
    for (size_t task = 0; task < seconds.size(); ++task)
      text += fmt::format("{:>9.3f} s {:>6.1f}x", seconds[task],
                          all.front().seconds[task] / seconds[task]);
  }
  return text + "\nThe answers agree. The default is " + to_string(best_backend()) + ".\n";
}

std::string times_json(const std::vector<BackendTimes>& all) {
  Json json{{"default", to_string(best_backend())}};
  for (const auto& [backend, seconds] : all) {
    for (size_t task = 0; task < seconds.size(); ++task)
      json["seconds"][to_string(backend)][kTimedTasks[task]] = seconds[task];
  }
  return json.dump(2) + "\n";
}

void run_backends(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  log_note("timing each back end on one thread, which takes some seconds");
  const std::vector<BackendTimes> all = compare_backends(stop);
  write_output(format == Format::kJson ? times_json(all) : times_text(all));
}

}  // namespace

Command backends_command() {
  return {.name = "backends",
          .summary = "Time each vector back end that this processor has, and compare their answers",
          .examples = {"--format json"},
          .options = format_options(),
          .run = run_backends};
}

}  // namespace cmcrt
