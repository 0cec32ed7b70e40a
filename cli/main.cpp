// The cmcrt program: runs one subcommand and turns its outcome into the exit status.
#include <csignal>
#include <cstdlib>
#include <exception>
#include <new>
#include <vector>

#include "cli/command_line.h"
#include "cli/commands/commands.h"
#include "cli/output/log.h"
#include "cli/process/allocator.h"
#include "cli/process/signal_watch.h"
#include "common/error.h"

namespace cmcrt {
namespace {

constexpr int kFailed = 1;
constexpr int kRefused = 2;

constexpr const char* kNoMemory =
    "out of memory; `cmcrt plan` predicts the need, and fewer threads need less";

int report_interruption(int signal) {
  write_error(signal == SIGINT ? "interrupted" : "terminated");
  return 128 + signal;
}

int run_command(const Command& command, const Arguments& arguments) {
  start_logging(arguments.has("--quiet"));
  // GMP and FLINT cannot be stopped in the middle of a call, which may last minutes.
  const SignalWatch watch(arguments.has("--state") ? kTimeToClose : command.grace,
                          [](int signal) { std::_Exit(report_interruption(signal)); });
  try {
    command.run(arguments, watch.token());
  } catch (const Cancelled&) {
    if (watch.signal() == 0) throw;
    return report_interruption(watch.signal());
  }
  return 0;
}

int run_program(int argc, const char* const* argv) {
  reuse_freed_memory();
  on_arithmetic_out_of_memory([] {
    write_error(kNoMemory);
    std::_Exit(kFailed);
  });
  std::signal(SIGPIPE, SIG_IGN);  // A closed pipe is then a failed write, which is reported.
  try {
    const std::vector<CommandGroup> commands{
        {"Build and check curves",
         {curve_command(), search_command(), batch_command(), verify_command()}},
        {"See what a job will cost", {plan_command(), backends_command()}},
        {"Class polynomials and class groups",
         {classpoly_command(), decompose_command(), classgroup_command(), lift_command()}},
        {"Recognise CM", {identify_command(), endomorphisms_command(), isogenous_command()}},
        {"Give jobs to a cluster", job_commands()},
        {"Run a cluster", cluster_commands()}};
    const std::optional<Invocation> invocation = parse_command_line(commands, argc, argv);
    return invocation ? run_command(*invocation->command, invocation->arguments) : 0;
  } catch (const InputError& error) {
    write_error(error.what());
    return kRefused;
  } catch (const std::bad_alloc&) {
    write_error(kNoMemory);
  } catch (const std::exception& error) {
    write_error(error.what());
  }
  return kFailed;
}

}  // namespace
}  // namespace cmcrt

int main(int argc, char** argv) { return cmcrt::run_program(argc, argv); }
