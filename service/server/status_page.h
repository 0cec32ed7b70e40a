// A page for people: the jobs, the throughput and the workers. It is plain HTML, with no script and
// nothing to load.
#pragma once

#include "service/server/dispatcher.h"
#include "service/server/http_server.h"
#include "service/server/job_table.h"
#include "service/server/throughput.h"

namespace cmcrt {

struct StatusPage {
  const Gate& gate;
  const JobTable& jobs;
  const Dispatcher& dispatcher;
  const Throughput& throughput;
  bool is_on_loopback;

  /// Answers / to those whom the gate admits as users.
  HttpAnswer operator()(const HttpRequest& request) const;
};

}  // namespace cmcrt
