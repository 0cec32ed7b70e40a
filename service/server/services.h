// The two gRPC services; proto/cmcrt/v1 describes their calls. They use the callback API, so a call
// that waits has no thread.
#pragma once

#include <grpcpp/impl/service_type.h>

#include <memory>
#include <stop_token>

#include "service/server/dispatcher.h"
#include "service/server/gate.h"
#include "service/server/intake.h"
#include "service/server/job_table.h"

namespace cmcrt {

/// Where calls run. They are apart, so that one kind cannot hold up another.
struct CallPools {
  Pool submissions{4};  ///< Checking a large q takes minutes.
  Pool users{4};        ///< These may wait for a job's file.
  Pool workers{4};
  Intake intake{workers};
};

std::unique_ptr<grpc::Service> make_jobs_service(const Gate& gate, CallPools& pools, JobTable& jobs,
                                                 Dispatcher& dispatcher);
std::unique_ptr<grpc::Service> make_work_service(const Gate& gate, CallPools& pools,
                                                 Dispatcher& dispatcher, std::stop_token closing);

}  // namespace cmcrt
