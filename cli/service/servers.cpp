// cmcrt coordinator and cmcrt worker: each joins worker threads to a source of work.
#include <unistd.h>

#include <array>
#include <optional>
#include <thread>

#include "api/process_limits.h"
#include "cli/options/shared_options.h"
#include "cli/service/commands.h"
#include "common/arith/flint.h"
#include "common/error.h"
#include "common/rpc/text.h"
#include "common/text/message_text.h"
#include "common/text/number.h"
#include "service/server/local_source.h"
#include "service/server/server.h"
#include "worker/client/remote_source.h"
#include "worker/pool.h"

namespace cmcrt {
namespace {

std::jthread start_workers(WorkSource& source, unsigned threads, Backend backend) {
  return std::jthread([&source, threads, backend](const std::stop_token& stop) {
    while (!stop.stop_requested()) run_workers(source, threads, backend, stop);
    flint_cleanup();
  });
}

uint64_t read_bytes(const Arguments& arguments, const std::string& name, uint64_t otherwise) {
  const std::optional<std::string> text = arguments.value(name);
  return text ? 1'000'000 * parse_count(name, *text, 1, 1'000'000'000) : otherwise;
}

double parse_percentage(const std::string& name, const std::string& text) {
  char* end = nullptr;
  const double percent = std::strtod(text.c_str(), &end);
  const std::string_view rest = end;
  if (end == text.c_str() || !(rest.empty() || rest == "%") || !(percent >= 0 && percent <= 100))
    throw InputError(name + " must be a percentage from 0 to 100, not " + excerpt(text));
  return percent / 100;
}

CoordinatorOptions read_coordinator_options(const Arguments& arguments, Backend backend) {
  CoordinatorOptions options;
  options.listen = read_text(arguments, "--listen", options.listen);
  options.health_listen = read_text(arguments, "--health-listen");
  options.metrics_listen = read_text(arguments, "--metrics-listen");
  options.status_listen = read_text(arguments, "--status-listen");
  options.state = read_text(arguments, "--state");
  options.access = {.tls_cert = read_text(arguments, "--tls-cert"),
                    .tls_key = read_text(arguments, "--tls-key"),
                    .client_ca = read_text(arguments, "--client-ca"),
                    .user_token_file = read_text(arguments, "--user-token-file"),
                    .worker_token_file = read_text(arguments, "--worker-token-file"),
                    .insecure = arguments.has("--insecure")};
  JobOptions& jobs = options.jobs;
  jobs.backend = backend;
  jobs.checkpoint_seconds =
      read_seconds(arguments, "--checkpoint-interval", jobs.checkpoint_seconds);
  if (const auto text = arguments.value("--max-jobs")) {
    jobs.max_jobs = parse_count("--max-jobs", *text, 1, 100'000);
  }
  if (const auto text = arguments.value("--max-running")) {
    jobs.max_running = parse_count("--max-running", *text, 0, 256);
  }
  if (const auto text = arguments.value("--check-share")) {
    jobs.check_rate = parse_percentage("--check-share", *text);
  }
  jobs.max_job_bytes = read_bytes(arguments, "--max-job-memory", jobs.max_job_bytes);
  jobs.max_bytes =
      read_bytes(arguments, "--max-memory", std::max(usable_memory() / 2, jobs.max_job_bytes));
  return options;
}

std::string host_name() {
  std::array<char, 100> host{};
  gethostname(host.data(), host.size() - 1);
  return host.data();
}

}  // namespace

void run_coordinator_command(const Arguments& arguments, const std::stop_token& stop) {
  const RunOptions machine = read_run_options(arguments, stop, 0);
  const auto [threads, backend] = std::pair(machine.threads, machine.backend);
  const CoordinatorOptions options = read_coordinator_options(arguments, backend);
  Dispatcher dispatcher;
  LocalSource referee(dispatcher, {"referee", 1, lane_count(backend), true, true});
  std::optional<LocalSource> own;
  std::vector<std::jthread> pools;
  pools.push_back(start_workers(referee, 1, backend));
  if (threads > 0) {
    own.emplace(dispatcher, WorkerInfo{"coordinator", threads, lane_count(backend), false, true,
                                       host_name(), to_string(backend), usable_memory()});
    pools.push_back(start_workers(*own, threads, backend));
  }
  run_coordinator(options, dispatcher, stop);
}

void run_worker_command(const Arguments& arguments, const std::stop_token& stop) {
  const RunOptions machine = read_run_options(arguments, stop);
  const auto [threads, backend] = std::pair(machine.threads, machine.backend);
  const RemoteOptions options{
      read_text(arguments, "--name", host_name() + ":" + std::to_string(getpid())),
      threads,
      backend,
      read_seconds(arguments, "--exit-when-idle", 0),
      host_name(),
      read_bytes(arguments, "--memory", usable_memory())};
  require_label(options.name, "the worker's name");
  RemoteSource source(Connection(read_client_options(arguments)), options);
  const std::jthread pool = start_workers(source, threads, backend);
  source.serve(stop);
}

}  // namespace cmcrt
