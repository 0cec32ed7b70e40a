// How a coordinator is set up.
#pragma once

#include <cstdint>
#include <string>

#include "common/lanes/backend.h"
#include "service/stored_run.h"

namespace cmcrt {

struct JobOptions {
  uint64_t max_jobs = 64;                  ///< Unfinished at once.
  uint64_t max_job_bytes = 4'000'000'000;  ///< What one job may hold in the coordinator.
  double checkpoint_seconds = kDefaultCheckpointSeconds;
  Backend backend = Backend::kPortable;
};

/// File names; empty for none.
struct AccessOptions {
  std::string tls_cert;
  std::string tls_key;
  std::string client_ca;
  std::string user_token_file;    ///< Else $CMCRT_USER_TOKEN.
  std::string worker_token_file;  ///< Else $CMCRT_WORKER_TOKEN.
  bool insecure = false;
};

struct CoordinatorOptions {
  std::string listen = "127.0.0.1:7151";
  std::string health_listen;   ///< Empty for none.
  std::string metrics_listen;  ///< Empty for none.
  std::string state;
  AccessOptions access;
  JobOptions jobs;
};

}  // namespace cmcrt
