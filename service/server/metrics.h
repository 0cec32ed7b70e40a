// The coordinator's metrics, as they are at each scrape.
#pragma once

#include "service/server/dispatcher.h"
#include "service/server/http_server.h"
#include "service/server/job_table.h"

namespace cmcrt {

/// Answers /metrics in Prometheus's text format.
HttpAnswer serve_metrics(const JobTable& jobs, const Dispatcher& dispatcher,
                         const HttpRequest& request);

}  // namespace cmcrt
