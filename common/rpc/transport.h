// The gRPC settings of both ends, and a client's connection.
#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>
#include <grpcpp/security/credentials.h>
#include <grpcpp/support/status.h>

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

#include "common/limits.h"
#include "common/rpc/endpoint.h"

namespace cmcrt {

/// The protocol of proto/cmcrt/v1/work.proto. It must rise whenever the same plan and prime would
/// give other residues.
inline constexpr uint32_t kWorkProtocol = 3;

inline constexpr int kMaxMessageBytes = 4 << 20;
inline constexpr size_t kChunkBytes = 1 << 20;  ///< What is larger is streamed in pieces of this.
inline constexpr size_t kSmallReportBytes = 64 << 10;  ///< A larger one waits for its turn.
inline constexpr size_t kMaxPlanBytes = 1 << 30;
inline constexpr uint32_t kMaxBatchesPerCall = 16;  ///< 16 full batches fit in one message.

/// In place of standard error. gRPC's threads may call the sink even while the process exits.
void send_grpc_errors_to(void (*sink)(const std::string&));

/// The channel arguments that servers and clients share.
std::vector<std::pair<std::string, int>> transport_settings();

class Connection {
 public:
  /// Dials on first use. Throws InputError for bad options.
  explicit Connection(const ClientOptions& options);

  [[nodiscard]] const std::string& server() const { return server_; }
  [[nodiscard]] const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }

  /// The pause before another attempt, a fraction of a second; false if `stop` was requested. It
  /// may change the channel, and then stubs must be made anew.
  [[nodiscard]] bool await_return(const std::stop_token& stop);
  /// Waits until dialling has succeeded or failed; false if the deadline or `stop` comes first.
  [[nodiscard]] bool await_dialling(std::chrono::steady_clock::time_point deadline,
                                    const std::stop_token& stop) const;

  /// Throws InputError if the coordinator refused the call, and std::runtime_error otherwise.
  [[noreturn]] void raise(const grpc::Status& status) const;
  /// Why the coordinator cannot be reached, with what to try.
  [[nodiscard]] std::string explain_outage(const grpc::Status& status) const;

 private:
  friend class Call;

  void dial();

  std::string server_;
  std::string token_;
  bool tls_;
  Spelling spelling_;
  std::shared_ptr<grpc::ChannelCredentials> credentials_;
  std::shared_ptr<grpc::Channel> channel_;
  std::chrono::steady_clock::time_point dialled_;
};

/// Whether the same call may succeed later, as after a restart of the coordinator.
bool is_outage(const grpc::Status& status);

/// Whether TLS has failed in a way that no later attempt will mend.
bool is_distrust(const grpc::Status& status);

/// The context of one call: it carries the token, and `stop` cancels it.
class Call {
 public:
  Call(const Connection& connection, std::optional<std::chrono::seconds> timeout,
       const std::stop_token& stop);

  grpc::ClientContext* context() { return &context_; }

 private:
  grpc::ClientContext context_;
  std::stop_callback<std::function<void()>> cancel_;
};

}  // namespace cmcrt
