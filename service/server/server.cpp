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
    // A session waits in two calls and reports in a third.
    builder.SetResourceQuota(
        grpc::ResourceQuota().SetMaxThreads(3 * static_cast<int>(kMaxSessions) + 2 * kMaxWatchers));
    builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, 8);
    int port = 0;
    builder.AddListeningPort(address_.text(), credentials, &port);
    for (grpc::Service* service : services) builder.RegisterService(service);
    server_ = builder.BuildAndStart();
    if (!server_ || port == 0) {
      throw InputError("cannot listen on " + address_.text() +
                       ": the port is in use, the address is not of this machine, or the TLS key "
                       "does not fit its certificate");
    }
    address_.port = port;
    for (const char* service : {"cmcrt.v1.Jobs", "cmcrt.v1.Work"}) {
      server_->GetHealthCheckService()->SetServingStatus(service, true);
    }
  }
  Port(const Port&) = delete;
  Port& operator=(const Port&) = delete;
  ~Port() { server_->Shutdown(std::chrono::system_clock::now() + std::chrono::milliseconds(500)); }

  [[nodiscard]] std::string address() const { return address_.text(); }

 private:
  Address address_;
  std::unique_ptr<grpc::Server> server_;
};

}  // namespace

void run_coordinator(const CoordinatorOptions& options, Dispatcher& dispatcher,
                     const std::stop_token& stop) {
  const Address listen = parse_address(options.listen, "--listen");
  const Gate gate(options.access, listen);
  JobTable jobs(options.state, options.jobs, dispatcher);
  allow_many_sockets();

  std::optional<MetricsServer> metrics;
  if (!options.metrics_listen.empty()) {
    metrics.emplace(parse_address(options.metrics_listen, "--metrics-listen"), jobs, dispatcher);
  }
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  std::optional<Port> health;
  if (!options.health_listen.empty()) {
    health.emplace(parse_address(options.health_listen, "--health-listen"),
                   grpc::InsecureServerCredentials(), std::vector<grpc::Service*>{});
    spdlog::info("health checks on {}", health->address());
  }
  const auto jobs_service = make_jobs_service(gate, jobs, stop);
  const auto work_service = make_work_service(gate, dispatcher, stop);
  const Port port(listen, gate.credentials(), {jobs_service.get(), work_service.get()});
  jobs.start();
  spdlog::info("listening on {}", port.address());

  while (pause(std::chrono::hours(1), stop)) {
  }
  spdlog::info("closing");
  jobs.stop();  // Saving begins now, since closing the port may wait for a slow call.
}

}  // namespace cmcrt
