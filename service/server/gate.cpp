#include "service/server/gate.h"

#include <openssl/crypto.h>
#include <spdlog/spdlog.h>

#include "common/error.h"
#include "common/rpc/key_pair.h"
#include "common/text/message_text.h"
#include "service/server/refusals.h"
#include "service/store/part_file.h"

namespace cmcrt {
namespace {

/// In time that does not depend on where they differ.
bool presents(const std::string& header, const std::string& token) {
  const std::string expected = "Bearer " + token;
  return !token.empty() && header.size() == expected.size() &&
         CRYPTO_memcmp(header.data(), expected.data(), expected.size()) == 0;
}

/// The common name is the role, alone or followed by a colon and anything.
bool certifies(const std::string& common_name, const std::string& role) {
  return common_name == role || common_name.starts_with(role + ":");
}

}  // namespace

Gate::Gate(const AccessOptions& options)
    : user_token_(read_token(options.user_token_file, "CMCRT_USER_TOKEN")),
      worker_token_(read_token(options.worker_token_file, "CMCRT_WORKER_TOKEN")),
      insecure_(options.insecure) {
  const bool tls = !options.tls_cert.empty(), certificates = !options.client_ca.empty();
  if (tls == options.tls_key.empty()) throw InputError("--tls-cert and --tls-key go together");
  if (certificates && !tls) throw InputError("--client-ca needs --tls-cert and --tls-key");
  if (!certificates && user_token_.empty() != worker_token_.empty()) {
    throw InputError(
        "users and workers each need a token: give --user-token-file and "
        "--worker-token-file");
  }
  if (!user_token_.empty() && user_token_ == worker_token_) {
    throw InputError("the users' token and the workers' token must differ");
  }
  if (tls) std::tie(tls_.certificate, tls_.key) = read_key_pair(options.tls_cert, options.tls_key);
  if (certificates) tls_.client_authority = read_pem(options.client_ca, "--client-ca");
}

void Gate::require_safe(const Address& listen) const {
  if (listen.is_loopback() || (!tls_.key.empty() && !is_open())) return;
  if (!insecure_) {
    throw InputError(listen.text() +
                     " is not a loopback address, so it needs TLS (--tls-cert, --tls-key) with "
                     "tokens (--user-token-file, --worker-token-file) or client certificates "
                     "(--client-ca); or else --insecure");
  }
  spdlog::warn("--insecure: {} is open to whoever can reach it", listen.text());
}

std::shared_ptr<grpc::ServerCredentials> Gate::credentials() const {
  if (tls_.key.empty()) return grpc::InsecureServerCredentials();
  // A certificate is checked if shown but not demanded, as tokens and health probes have none.
  grpc::SslServerCredentialsOptions ssl(tls_.client_authority.empty()
                                            ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                                            : GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY);
  ssl.pem_key_cert_pairs.push_back({tls_.key, tls_.certificate});
  ssl.pem_root_certs = tls_.client_authority;
  return grpc::SslServerCredentials(ssl);
}

grpc::Status Gate::admit(const grpc::ServerContextBase& context, Role role) const {
  if (is_open()) return grpc::Status::OK;
  Credential credential;
  const auto header = context.client_metadata().find("authorization");
  if (header != context.client_metadata().end())
    credential.authorization.emplace(header->second.data(), header->second.size());
  if (const auto peer = context.auth_context()) {
    for (const grpc::string_ref& name : peer->FindPropertyValues(GRPC_X509_CN_PROPERTY_NAME))
      credential.common_names.emplace_back(name.data(), name.size());
  }
  return admit(credential, role);
}

grpc::Status Gate::admit(const Credential& credential, Role role) const {
  if (is_open()) return grpc::Status::OK;
  const bool certificates = !tls_.client_authority.empty();
  const bool has_token = credential.authorization.has_value();
  bool user = has_token && presents(*credential.authorization, user_token_);
  bool worker = has_token && presents(*credential.authorization, worker_token_);
  for (const std::string& name : credential.common_names) {
    user = user || (certificates && certifies(name, "user"));
    worker = worker || (certificates && certifies(name, "worker"));
  }
  if (role == Role::kUser ? user : worker) return grpc::Status::OK;
  const std::string wanted = role == Role::kUser ? "user" : "worker";
  if (user || worker) {
    return {grpc::PERMISSION_DENIED,
            "this needs a " + wanted + "'s credential, not a " + (user ? "user" : "worker") + "'s"};
  }
  if (has_token) return {grpc::UNAUTHENTICATED, "the coordinator does not accept this token"};
  // Connection::raise finds these flags, and spells them for its front end.
  return {grpc::UNAUTHENTICATED,
          "the coordinator needs a " + wanted + "'s credential: " +
              (certificates ? "a certificate (--tls-cert) whose common name is '" + wanted + "'"
                            : "a token (--token-file or $CMCRT_TOKEN)")};
}

grpc::Status status_of(const std::function<void()>& body) {
  const auto status = [](grpc::StatusCode code, const std::exception& error) {
    return grpc::Status(code, printable(error.what(), 2'000));
  };
  try {
    body();
    return grpc::Status::OK;
  } catch (const InputError& error) {
    return status(grpc::INVALID_ARGUMENT, error);
  } catch (const NotFound& error) {
    return status(grpc::NOT_FOUND, error);
  } catch (const IdTaken& error) {
    return status(grpc::ALREADY_EXISTS, error);
  } catch (const WrongState& error) {
    return status(grpc::FAILED_PRECONDITION, error);
  } catch (const Banned& error) {
    return status(grpc::PERMISSION_DENIED, error);
  } catch (const LimitReached& error) {
    return status(grpc::RESOURCE_EXHAUSTED, error);
  } catch (const StorageError& error) {
    spdlog::error("{}", error.what());
    return status(grpc::RESOURCE_EXHAUSTED, error);
  } catch (const TryLater& error) {
    return status(grpc::UNAVAILABLE, error);
  } catch (const std::exception& error) {
    spdlog::error("a call failed: {}", error.what());
    return status(grpc::INTERNAL, error);
  }
}

}  // namespace cmcrt
