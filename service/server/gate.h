// Who may call what, and how a call's failure becomes its status.
#pragma once

#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_context.h>

#include <functional>
#include <memory>
#include <string>

#include "common/rpc/endpoint.h"
#include "service/server/options.h"

namespace cmcrt {

enum class Role : uint8_t { kUser, kWorker };

class Gate {
 public:
  /// Reads the secrets. Throws InputError if they are unusable, or too weak for the address.
  Gate(const AccessOptions& options, const Address& listen);

  [[nodiscard]] const std::shared_ptr<grpc::ServerCredentials>& credentials() const {
    return credentials_;
  }

  /// Runs `body` if the caller has the role, and turns what it throws into a status.
  grpc::Status handle(const grpc::ServerContext& context, Role role,
                      const std::function<void()>& body) const;

 private:
  [[nodiscard]] grpc::Status admit(const grpc::ServerContext& context, Role role) const;

  std::string user_token_;
  std::string worker_token_;
  bool certificates_;
  std::shared_ptr<grpc::ServerCredentials> credentials_;
};

}  // namespace cmcrt
