// Reads one report of a worker, part by part, and gives it to the dispatcher.
#pragma once

#include <grpcpp/server_context.h>
#include <grpcpp/support/server_callback.h>

#include "cmcrt/v1/work.pb.h"
#include "service/server/services.h"

namespace cmcrt {

/// The reactor of the call, which ends at once unless `admission` is OK.
grpc::ServerReadReactor<v1::ReportPart>* read_report(const grpc::Status& admission,
                                                     const grpc::CallbackServerContext& context,
                                                     v1::ReportResponse& response,
                                                     Dispatcher& dispatcher, CallPools& pools);

}  // namespace cmcrt
