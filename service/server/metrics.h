// Prometheus metrics over HTTP, read from the coordinator at each scrape.
#pragma once

#include <memory>

#include "common/rpc/endpoint.h"
#include "service/server/dispatcher.h"
#include "service/server/job_table.h"

namespace prometheus {
class Collectable;
class Exposer;
}  // namespace prometheus

namespace cmcrt {

class MetricsServer {
 public:
  /// Serves /metrics until it is destroyed. Throws InputError if it cannot listen.
  MetricsServer(Address address, const JobTable& jobs, const Dispatcher& dispatcher);
  MetricsServer(const MetricsServer&) = delete;
  MetricsServer& operator=(const MetricsServer&) = delete;
  ~MetricsServer();

 private:
  std::shared_ptr<prometheus::Collectable> collector_;
  std::unique_ptr<prometheus::Exposer> exposer_;
};

}  // namespace cmcrt
