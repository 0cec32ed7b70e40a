// Who may call what, and how a call's failure becomes its status.
#pragma once

#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_context.h>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/rpc/endpoint.h"
#include "service/server/options.h"

namespace cmcrt {

enum class Role : uint8_t { kUser, kWorker };

/// What a caller has shown.
struct Credential {
  std::optional<std::string> authorization;  ///< Such as "Bearer TOKEN".
  std::vector<std::string> common_names;     ///< Of a certificate that has been verified.
};

/// In PEM; empty for none.
struct TlsSecrets {
  std::string certificate, key, client_authority;
};

class Gate {
 public:
  /// Reads the secrets. Throws InputError if they are unusable.
  explicit Gate(const AccessOptions& options);

  /// Throws InputError if the secrets are too weak for the address.
  void require_safe(const Address& listen) const;

  [[nodiscard]] const TlsSecrets& tls() const { return tls_; }
  [[nodiscard]] std::shared_ptr<grpc::ServerCredentials> credentials() const;
  /// Whether it lets everyone in.
  [[nodiscard]] bool is_open() const {
    return tls_.client_authority.empty() && user_token_.empty();
  }

  /// OK if the caller has the role, and else UNAUTHENTICATED or PERMISSION_DENIED.
  [[nodiscard]] grpc::Status admit(const Credential& credential, Role role) const;
  [[nodiscard]] grpc::Status admit(const grpc::ServerContextBase& context, Role role) const;

 private:
  std::string user_token_;
  std::string worker_token_;
  TlsSecrets tls_;
  bool insecure_;
};

/// Runs `body`, and turns what it throws into a status.
grpc::Status status_of(const std::function<void()>& body);

}  // namespace cmcrt
