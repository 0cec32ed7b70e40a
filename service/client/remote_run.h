// Requests that a coordinator computes, with the outcomes and the errors of a local run.
#pragma once

#include "api/outcome.h"
#include "service/client/jobs_client.h"

namespace cmcrt {

/// Waits for the job, and shows its progress. After Cancelled, the job goes on.
Outcome await_outcome(JobsClient& client, const std::string& id, const RunOptions& options);

/// The client must outlive it. The options' threads and back end are not used.
Runner remote_runner(JobsClient& client, const RunOptions& options);

}  // namespace cmcrt
