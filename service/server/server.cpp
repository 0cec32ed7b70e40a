#include "service/server/server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <optional>

#include "common/error.h"
#include "common/rpc/pause.h"
#include "common/rpc/transport.h"
#include "service/server/metrics.h"
#include "service/server/services.h"
#include "service/server/status_page.h"

namespace cmcrt {
namespace {

/// Each worker takes a socket, and the usual soft limit is 1,024.
void allow_many_sockets() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

/// A listening gRPC server, with health checking and reflection.
class Port {
 public:
  Port(Address address, const std::shared_ptr<grpc::ServerCredentials>& credentials,
       const std::vector<grpc::Service*>& services)
      : address_(std::move(address)) {
    grpc::ServerBuilder builder;
    for (const auto& [key, value] : transport_settings()) builder.AddChannelArgument(key, value);
    // Or gRPC would take in megabytes of each report that waits for the Intake.
    builder.AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
    // Only reflection has a thread for each call.
    builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(8));
    int port = 0;
    builder.AddListeningPort(address_.text(), credentials, &port);
    for (grpc::Service* service : services) builder.RegisterService(service);
    server_ = builder.BuildAndStart();
    if (!server_ || port == 0) {
      // Not a refusal of the options: either cause may pass.
      throw std::runtime_error("cannot listen on " + address_.text() +
                               ": the port is in use, or the address is not of this machine");
    }
    address_.port = port;
    for (const char* service : {"cmcrt.v1.Jobs", "cmcrt.v1.Work"}) {
      server_->GetHealthCheckService()->SetServingStatus(service, true);
    }
  }
  Port(const Port&) = delete;
  Port& operator=(const Port&) = delete;
  ~Port() { server_->Shutdown(std::chrono::system_clock::now() + std::chrono::milliseconds(200)); }

  [[nodiscard]] std::string address() const { return address_.text(); }

 private:
  Address address_;
  std::unique_ptr<grpc::Server> server_;
};

std::optional<Address> optional_address(const std::string& text, std::string_view option) {
  return text.empty() ? std::nullopt : std::optional(parse_address(text, option));
}

void serve(const CoordinatorOptions& options, Dispatcher& dispatcher, const std::stop_token& stop) {
  const Address listen = parse_address(options.listen, "--listen");
  const auto metrics_listen = optional_address(options.metrics_listen, "--metrics-listen");
  const auto status_listen = optional_address(options.status_listen, "--status-listen");
  const auto health_listen = optional_address(options.health_listen, "--health-listen");
  const Gate gate(options.access);
  gate.require_safe(listen);
  if (status_listen) gate.require_safe(*status_listen);
  CallPools pools;
  JobTable jobs(options.state, options.jobs, dispatcher);
  const auto jobs_service = make_jobs_service(gate, pools, jobs, dispatcher);
  const auto work_service = make_work_service(gate, pools, dispatcher, stop);
  allow_many_sockets();

  Throughput throughput;
  std::optional<HttpServer> metrics, page;
  if (metrics_listen) {
    metrics.emplace(*metrics_listen, TlsSecrets{},
                    std::bind_front(serve_metrics, std::cref(jobs), std::cref(dispatcher)));
    spdlog::info("metrics on {}/metrics", metrics->url());
  }
  if (status_listen) {
    page.emplace(*status_listen, gate.tls(),
                 StatusPage{gate, jobs, dispatcher, throughput, status_listen->is_loopback()});
    spdlog::info("status page on {}/", page->url());
  }
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  std::optional<Port> health;
  if (health_listen) {
    health.emplace(*health_listen, grpc::InsecureServerCredentials(),
                   std::vector<grpc::Service*>{});
    spdlog::info("health checks on {}", health->address());
  }
  {
    const Port port(listen, gate.credentials(), {jobs_service.get(), work_service.get()});
    jobs.start();
    spdlog::info("listening on {}", port.address());
    while (pause(std::chrono::milliseconds(200), stop)) {
      dispatcher.tick();
      jobs.tick();
      const DispatchFigures figures = dispatcher.figures();
      throughput.note(figures.primes + figures.shards);
    }
    spdlog::info("closing");
    jobs.stop();  // Saving begins now, since closing the port may wait for a slow call.
  }
  jobs.finish();
}

}  // namespace

void run_coordinator(const CoordinatorOptions& options, Dispatcher& dispatcher,
                     const std::stop_token& stop) {
  try {
    serve(options, dispatcher, stop);
  } catch (const FolderInUse& error) {
    throw std::runtime_error(error.what());  // It may pass, so a supervisor should try again.
  }
}

}  // namespace cmcrt
