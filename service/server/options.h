// How a coordinator is set up.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

#include "common/lanes/backend.h"
#include "service/stored_run.h"

namespace cmcrt {

struct JobOptions {
  uint64_t max_jobs = 10'000;              ///< Unfinished at once.
  unsigned max_running = 16;               ///< Each has a thread; the others are queued.
  uint64_t max_bytes = 4'000'000'000;      ///< What all jobs together may hold in the coordinator.
  uint64_t max_job_bytes = 4'000'000'000;  ///< What one job may hold in the coordinator.
  double checkpoint_seconds = kDefaultCheckpointSeconds;
  double check_rate = 0.015;  ///< Of the workers' results, that is repeated.
  Backend backend = Backend::kPortable;

  [[nodiscard]] uint64_t job_limit() const { return std::min(max_bytes, max_job_bytes); }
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
  std::string status_listen;   ///< Empty for none.
  std::string state;
  AccessOptions access;
  JobOptions jobs;
};

}  // namespace cmcrt
