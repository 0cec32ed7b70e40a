// Work from a coordinator elsewhere. Threads of its own fetch batches ahead of need and send the
// results, so the computing threads never wait for the network. It keeps nothing but recent plans.
#pragma once

#include <condition_variable>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "cmcrt/v1/work.grpc.pb.h"
#include "common/lanes/backend.h"
#include "common/rpc/transport.h"
#include "common/work/task.h"

namespace cmcrt {

struct RemoteOptions {
  std::string name;
  unsigned threads = 1;
  Backend backend = Backend::kPortable;
  double idle_seconds = 0;  ///< If positive, serve() returns after this long without work.
  std::string host{};
  uint64_t memory_bytes = 0;
};

class RemoteSource final : public WorkSource {
 public:
  RemoteSource(Connection connection, RemoteOptions options);

  /// Stays joined to the coordinator, waiting for it whenever it is away. On `stop` it sends the
  /// finished results, hands back the rest and returns; so too once it is drained. Throws
  /// InputError if it is turned away, and std::runtime_error if it has been idle too long without
  /// ever joining.
  void serve(const std::stop_token& stop);

  std::optional<Assignment> take(unsigned lanes, const std::stop_token& stop) override;
  void give(const Assignment& assignment, Result result) override;
  void fail(const Assignment& assignment, const std::string& cause) override;
  void hand_back(const Assignment& assignment) override;

 private:
  struct Outcome {
    uint64_t lease = 0;
    Result result;
    std::string failure;
  };

  grpc::Status attend(const std::stop_token& stop);
  void work_until_end(uint64_t session, const std::stop_token& ended, const std::stop_token& stop);
  void fetch(uint64_t session, const std::stop_token& ended);
  grpc::Status admit(const v1::Batch& batch, const std::stop_token& ended);
  grpc::Status load_plan(uint64_t id, std::shared_ptr<const Plan>& plan,
                         const std::stop_token& ended);
  void send_outcomes(uint64_t session, const std::stop_token& ended);
  grpc::Status send(uint64_t session, const Outcome& outcome, const std::stop_token& ended);
  void finish(const Assignment& assignment, std::optional<Outcome> outcome);
  void call_off(uint64_t lease);
  void note_broken(const grpc::Status& status);
  [[nodiscard]] bool idle_too_long() const;

  Connection connection_;
  const RemoteOptions options_;
  std::unique_ptr<v1::Work::Stub> stub_;  ///< Changed only between sessions.
  std::deque<std::pair<uint64_t, std::shared_ptr<const Plan>>> plans_;  ///< The fetcher's own.
  std::string last_outage_;                                             ///< serve()'s own.
  std::chrono::steady_clock::time_point warned_at_;                     ///< Likewise.
  bool has_joined_ = false;                                             ///< Likewise.

  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  std::map<uint64_t, std::stop_source> held_;  ///< The leases that are ready or being computed.
  std::deque<Assignment> ready_;
  std::deque<Outcome> outbox_;
  unsigned sending_ = 0;
  bool is_drained_ = false;
  std::optional<grpc::Status> broken_;  ///< Why the session cannot go on.
  std::chrono::steady_clock::time_point last_work_ = std::chrono::steady_clock::now();
};

}  // namespace cmcrt
