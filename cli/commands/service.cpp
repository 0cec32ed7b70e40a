// The subcommands of the service as the help shows them. cli/service/ does their work.
#include "cli/commands/commands.h"
#include "cli/options/service_options.h"
#include "cli/options/shared_options.h"
#include "cli/service/run.h"

namespace cmcrt {
namespace {

Options coordinator_options() {
  Options state = state_options();
  state.front().required = true;
  return Options{{"--listen", "HOST:PORT", "Where to listen (default: 127.0.0.1:7151)"}} + state +
         machine_options() +
         Options{
             {"--max-jobs", "N", "The limit on unfinished jobs (default: 10000)"},
             {"--max-running", "N", "How many of them run at once; 0 holds all (default: 16)"},
             {"--max-memory", "MB",
              "The limit on all jobs' memory here (default: half of what there is)"},
             {"--max-job-memory", "MB", "The limit on one job's memory here (default: 4000)"},
             {"--check-share", "PERCENT", "How much work to repeat as a check (default: 1.5)"},
             {"--status-listen", "HOST:PORT", "Serve a status page there, to users"},
             {"--metrics-listen", "HOST:PORT", "Serve Prometheus metrics there, in plaintext"},
             {"--health-listen", "HOST:PORT", "Serve gRPC health checks there too, in plaintext"},
             {"--tls-cert", "FILE", "Use TLS with this certificate"},
             {"--tls-key", "FILE", "Its private key"},
             {"--client-ca", "FILE", "Accept client certificates from this authority"},
             {"--user-token-file", "FILE", "The users' token (default: $CMCRT_USER_TOKEN)"},
             {"--worker-token-file", "FILE", "The workers' token (default: $CMCRT_WORKER_TOKEN)"},
             {"--insecure", "", "Listen beyond loopback without TLS and credentials"}};
}

constexpr const char* kExampleServer = "--server 127.0.0.1:7151";

std::vector<Command> in_service(std::vector<Command> commands) {
  for (Command& command : commands) command.run = run_service_command;
  return commands;
}

}  // namespace

std::vector<Command> job_commands() {
  const std::string server = kExampleServer, job = "3f9c2a71be " + server;
  const Options about_job =
      Options{{"ID", "TEXT", "The job, as `submit` printed it", true}} + client_options();
  return in_service(
      {{"submit",
        "Give a coordinator a job, and print its id",
        {"-D -7857907 -q 2^255-19 " + server, "--kind classpoly -D -910539 " + server},
        submit_options() +
            Options{{"--kind", "NAME",
                     "curve, search, classpoly, decompose or classgroup (default: curve)"},
                    {"--priority", "N", "From -1000 to 1000; a higher one goes first (default: 0)"},
                    {"--request-id", "TEXT", "Submitting again with this id gives the same job"}} +
            client_options() + format_options()},
       {"jobs", "List a coordinator's jobs", {server}, client_options() + format_options()},
       {"status",
        "Show a job's stage, rate, time left and workers",
        {job},
        about_job + format_options()},
       {"wait",
        "Wait for a job, across restarts of the coordinator, and print its result",
        {job + " --format json"},
        about_job + format_options(kLastCurveFormat) +
            Options{{"--timings", "", "Also print each phase's time"}}},
       {"cancel", "End a job for good", {job}, about_job},
       {"retry", "Run a failed job again from its last checkpoint", {job}, about_job},
       {"pause", "Save a job, and free its workers and its memory", {job}, about_job},
       {"resume", "Let a paused job go on", {job}, about_job},
       {"delete", "Forget a job that has ended, with its result", {job}, about_job}});
}

std::vector<Command> cluster_commands() {
  const std::string server = kExampleServer;
  return in_service(
      {{"coordinator",
        "Take jobs, share them among workers, and keep their state",
        {"--listen 127.0.0.1:7151 --state jobs", "--state jobs --threads 0"},
        coordinator_options(),
        {},
        kTimeToClose},
       {"worker",
        "Compute for a coordinator, waiting for it whenever it is away",
        {server, "--server head:7151 --tls-ca ca.pem --token-file worker.token"},
        connection_options() + machine_options() +
            Options{{"--name", "NAME", "How `status` shows this worker (default: HOST:PID)"},
                    {"--memory", "MB", "Take only jobs that fit in this (default: what there is)"},
                    {"--exit-when-idle", "SECONDS", "End after this long without work"}},
        {},
        kTimeToClose},
       {"workers",
        "List a coordinator's workers, or drain, ban or allow some",
        {server, "--drain node7 " + server},
        Options{{"--drain", "NAME", "Let the workers of this name or host finish and leave"},
                {"--ban", "NAME", "Turn them away, now and from now on"},
                {"--allow", "NAME", "Undo a ban, or let a faulty worker work again"}} +
            client_options() + format_options()},
       {"backup",
        "Copy a running coordinator's state to a new folder here",
        {"jobs-monday " + server},
        Options{{"DIR", "TEXT", "The new folder; a coordinator can start from it", true}} +
            client_options(),
        {},
        kTimeToClose}});
}

}  // namespace cmcrt
