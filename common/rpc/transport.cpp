#include "common/rpc/transport.h"

#include <grpc/support/log.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>
#include <grpcpp/version_info.h>

// From 1.65 on, gRPC logs through Abseil.
#if GRPC_CPP_VERSION_MAJOR > 1 || GRPC_CPP_VERSION_MINOR >= 65
#define CMCRT_GRPC_LOGS_BY_ABSEIL
#include <absl/log/globals.h>
#include <absl/log/initialize.h>
#include <absl/log/log_sink.h>
#include <absl/log/log_sink_registry.h>
#endif

#include <atomic>

#include "common/error.h"
#include "common/rpc/key_pair.h"
#include "common/rpc/pause.h"
#include "common/text/message_text.h"

namespace cmcrt {

void send_grpc_errors_to(void (*sink)(const std::string&)) {
  static std::atomic<decltype(sink)> current;
  current = sink;
#ifdef CMCRT_GRPC_LOGS_BY_ABSEIL
  static struct Errors final : absl::LogSink {
    Errors() {
      absl::InitializeLog();
      absl::SetStderrThreshold(absl::LogSeverityAtLeast::kFatal);
      absl::AddLogSink(this);
    }
    ~Errors() override { absl::RemoveLogSink(this); }
    void Send(const absl::LogEntry& entry) override {
      if (entry.log_severity() == absl::LogSeverity::kError)
        current.load()(printable(std::string(entry.text_message()), 500));
    }
  } errors;
#else
  gpr_set_log_function([](gpr_log_func_args* entry) {
    if (entry->severity == GPR_LOG_SEVERITY_ERROR) current.load()(printable(entry->message, 500));
  });
#endif
}

std::vector<std::pair<std::string, int>> transport_settings() {
  return {
      {GRPC_ARG_MAX_RECEIVE_MESSAGE_LENGTH, kMaxMessageBytes},
      // Each end notices within 30 s that the other is gone, and neither minds being pinged.
      {GRPC_ARG_KEEPALIVE_TIME_MS, 10'000},
      {GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 20'000},
      {GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1},
      {GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0},
      {GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5'000},
      {GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0},
      // A restarted coordinator is found again within seconds, also at a new address.
      {GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100},
      {GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 2'000},
      {GRPC_ARG_DNS_MIN_TIME_BETWEEN_RESOLUTIONS_MS, 2'000},
      {GRPC_ARG_SERVICE_CONFIG_DISABLE_RESOLUTION, 1},
      {GRPC_ARG_ENABLE_HTTP_PROXY, 0},
      {GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1},
      // Or two coordinators could share one port unnoticed.
      {GRPC_ARG_ALLOW_REUSEPORT, 0},
  };
}

Connection::Connection(const ClientOptions& options)
    : token_(read_token(options.token_file, "CMCRT_TOKEN")),
      tls_(options.tls || !options.tls_ca.empty() || !options.tls_cert.empty()),
      spelling_(options.spelling) {
  const Address address = parse_address(options.server, "{server}"_message);
  if (address.port == 0) throw OptionError("{server} needs the coordinator's port, not 0"_message);
  if (options.tls_cert.empty() != options.tls_key.empty()) {
    throw OptionError("{tls_cert} and {tls_key} go together"_message);
  }
  if (!token_.empty() && !tls_ && !address.is_loopback() && !options.insecure) {
    throw OptionError("the token would travel to " + address.host +
                      " in plaintext; give {tls_ca} or {tls}, or else {insecure}"_message);
  }
  server_ = address.text();
  grpc::SslCredentialsOptions tls;
  if (!options.tls_ca.empty()) tls.pem_root_certs = read_pem(options.tls_ca, "{tls_ca}"_message);
  if (!options.tls_cert.empty())
    std::tie(tls.pem_cert_chain, tls.pem_private_key) =
        read_key_pair(options.tls_cert, options.tls_key);
  credentials_ = tls_ ? grpc::SslCredentials(tls) : grpc::InsecureChannelCredentials();
  dial();
}

void Connection::dial() {
  grpc::ChannelArguments arguments;
  for (const auto& [key, value] : transport_settings()) arguments.SetInt(key, value);
  channel_ = grpc::CreateCustomChannel("dns:///" + server_, credentials_, arguments);
  dialled_ = std::chrono::steady_clock::now();
}

bool Connection::await_dialling(std::chrono::steady_clock::time_point deadline,
                                const std::stop_token& stop) const {
  // gRPC itself would give a silent peer 20 s.
  while (!stop.stop_requested()) {
    const grpc_connectivity_state state = channel_->GetState(/*try_to_connect=*/true);
    if (state != GRPC_CHANNEL_IDLE && state != GRPC_CHANNEL_CONNECTING) return true;
    if (std::chrono::steady_clock::now() >= deadline) break;
    channel_->WaitForStateChange(state,
                                 std::chrono::system_clock::now() + std::chrono::milliseconds(50));
  }
  return false;
}

bool Connection::await_return(const std::stop_token& stop) {
  // A channel's resolver backs off for up to two minutes, which no setting changes.
  if (channel_->GetState(false) == GRPC_CHANNEL_TRANSIENT_FAILURE &&
      std::chrono::steady_clock::now() > dialled_ + std::chrono::seconds(5))
    dial();
  // gRPC dials only while some thread waits on the channel, or else once in 5 s.
  channel_->WaitForConnected(std::chrono::system_clock::now() + std::chrono::milliseconds(150));
  return pause(std::chrono::milliseconds(50), stop);
}

void Connection::raise(const grpc::Status& status) const {
  const std::string cause = printable(status.error_message(), 2'000);
  if (is_distrust(status)) {
    throw OptionError(
        "TLS with " + server_ + " fails (" + cause +
        "); it must use TLS, with a certificate for that name from the authority of {tls_ca}"_message);
  }
  // A status holds only text, in which every release names a missing credential by its flag.
  for (const char* const keyword : {"token_file", "tls_cert"}) {
    const std::string flag = as_flag(keyword);
    const size_t at = cause.find(flag);
    if (status.error_code() != grpc::UNAUTHENTICATED || at == std::string::npos) continue;
    throw OptionError(cause.substr(0, at) + Message::option(keyword) +
                      cause.substr(at + flag.size()));
  }
  switch (status.error_code()) {
    case grpc::INVALID_ARGUMENT:
    case grpc::NOT_FOUND:
    case grpc::ALREADY_EXISTS:
    case grpc::RESOURCE_EXHAUSTED:
    case grpc::FAILED_PRECONDITION:
    case grpc::UNAUTHENTICATED:
    case grpc::PERMISSION_DENIED:
      throw InputError(cause);
    case grpc::UNIMPLEMENTED:
      throw InputError(server_ + " is not a coordinator that this release of cmcrt can talk to");
    default:
      throw std::runtime_error(is_outage(status) ? explain_outage(status)
                                                 : "the coordinator failed: " + cause);
  }
}

std::string Connection::explain_outage(const grpc::Status& status) const {
  const std::string cause = printable(status.error_message(), 300);
  const bool hung_up = cause.find("Socket closed") != std::string::npos ||
                       cause.find("reset by peer") != std::string::npos;
  const Message hint = tls_ ? "; it may not accept this {tls_cert}"_message
                            : "; if it uses TLS, give {tls_ca}"_message;
  return "cannot reach the coordinator at " + server_ + " (" + cause + ")" +
         (hung_up ? hint.spelled(spelling_) : "");
}

// gRPC gives these no code of their own.
bool is_distrust(const grpc::Status& status) {
  const std::string& cause = status.error_message();
  return status.error_code() == grpc::UNAVAILABLE &&
         (cause.find("Ssl handshake failed") != std::string::npos ||
          cause.find("is not in peer certificate") != std::string::npos);
}

bool is_outage(const grpc::Status& status) {
  if (is_distrust(status)) return false;
  const grpc::StatusCode code = status.error_code();
  return code == grpc::UNAVAILABLE || code == grpc::DEADLINE_EXCEEDED || code == grpc::CANCELLED;
}

Call::Call(const Connection& connection, std::optional<std::chrono::seconds> timeout,
           const std::stop_token& stop)
    : cancel_(stop, [this] { context_.TryCancel(); }) {
  if (timeout) context_.set_deadline(std::chrono::system_clock::now() + *timeout);
  if (!connection.token_.empty()) {
    context_.AddMetadata("authorization", "Bearer " + connection.token_);
  }
}

}  // namespace cmcrt
