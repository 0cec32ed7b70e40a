// The two gRPC services; proto/cmcrt/v1 describes their calls. Each call runs on a thread of its
// own, and returns soon after `closing` is requested.
#pragma once

#include <grpcpp/impl/service_type.h>

#include <memory>
#include <stop_token>

#include "service/server/dispatcher.h"
#include "service/server/gate.h"
#include "service/server/job_table.h"

namespace cmcrt {

inline constexpr int kMaxWatchers = 1'024;

std::unique_ptr<grpc::Service> make_jobs_service(const Gate& gate, JobTable& jobs,
                                                 std::stop_token closing);
std::unique_ptr<grpc::Service> make_work_service(const Gate& gate, Dispatcher& dispatcher,
                                                 std::stop_token closing);

}  // namespace cmcrt
