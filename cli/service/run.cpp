#include "cli/service/run.h"

#include <spdlog/spdlog.h>

#include <csignal>
#include <cstdlib>

#include "cli/options/service_options.h"
#include "cli/options/shared_options.h"
#include "cli/service/commands.h"
#include "common/error.h"
#include "common/rpc/transport.h"
#include "common/text/number.h"
#include "service/client/remote_run.h"
#include "service/stored_run.h"

namespace cmcrt {
namespace {

void prepare_process() {
  // Never destroyed, as gRPC's threads may still log while the process exits.
  static const auto* const logger = new std::shared_ptr(spdlog::default_logger());
  send_grpc_errors_to([](const std::string& text) { (*logger)->warn("gRPC: {}", text); });
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is then a failed write, like a full disk.
}

}  // namespace

RunnerMaker runner_elsewhere(const Arguments& arguments, bool is_batch,
                             const std::stop_token& stop) {
  prepare_process();
  if (arguments.has("--server")) {
    refuse_options(
        arguments, state_options() + machine_options(),
        "is for a local run; with --server it belongs to the coordinator or its workers");
    const auto client = std::make_shared<JobsClient>(connect_as_user(arguments, stop));
    // A coordinator that cannot be used is then reported once, not for each row.
    if (is_batch) client->list_all();
    return [client](const RunOptions& options) { return remote_runner(*client, options); };
  }
  refuse_options(arguments, client_options(), "needs --server");
  if (!arguments.has("--state")) refuse_options(arguments, state_options(), "needs --state");
  const double seconds =
      read_seconds(arguments, "--checkpoint-interval", kDefaultCheckpointSeconds);
  return std::bind_front(stored_runner, read_text(arguments, "--state"), seconds);
}

void run_service_command(const Arguments& arguments, const std::stop_token& stop) {
  prepare_process();
  if (arguments.command == "coordinator") return run_coordinator_command(arguments, stop);
  if (arguments.command == "worker") return run_worker_command(arguments, stop);
  run_user_command(arguments, stop);
}

ClientOptions read_client_options(const Arguments& arguments) {
  const char* const inherited = std::getenv("CMCRT_SERVER");
  if (!arguments.has("--server") && inherited == nullptr) {
    throw InputError("name the coordinator with --server HOST:PORT, or in $CMCRT_SERVER");
  }
  return {.server = read_text(arguments, "--server", inherited != nullptr ? inherited : ""),
          .token_file = read_text(arguments, "--token-file"),
          .tls = arguments.has("--tls"),
          .tls_ca = read_text(arguments, "--tls-ca"),
          .tls_cert = read_text(arguments, "--tls-cert"),
          .tls_key = read_text(arguments, "--tls-key"),
          .insecure = arguments.has("--insecure")};
}

std::string read_text(const Arguments& arguments, const std::string& name,
                      const std::string& otherwise) {
  // An unset shell variable must not turn TLS or a credential off.
  if (arguments.value(name) == "") throw InputError(name + " is empty");
  return arguments.value(name).value_or(otherwise);
}

double read_seconds(const Arguments& arguments, const std::string& name, double otherwise) {
  return arguments.has(name) ? parse_seconds(name, read_text(arguments, name)) : otherwise;
}

}  // namespace cmcrt
