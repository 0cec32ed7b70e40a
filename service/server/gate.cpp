#include "service/server/gate.h"

#include <openssl/crypto.h>
#include <spdlog/spdlog.h>

#include "common/error.h"
#include "common/text/message_text.h"
#include "service/server/refusals.h"
#include "service/store/part_file.h"

namespace cmcrt {
namespace {

/// In time that does not depend on where they differ.
bool presents(const grpc::string_ref& header, const std::string& token) {
  const std::string expected = "Bearer " + token;
  return !token.empty() && header.size() == expected.size() &&
         CRYPTO_memcmp(header.data(), expected.data(), expected.size()) == 0;
}

/// The common name is the role, alone or followed by a colon and anything.
bool certifies(const grpc::string_ref& common_name, const std::string& role) {
  return common_name == role || common_name.starts_with(role + ":");
}

}  // namespace

Gate::Gate(const AccessOptions& options, const Address& listen)
    : user_token_(read_token(options.user_token_file, "CMCRT_USER_TOKEN")),
      worker_token_(read_token(options.worker_token_file, "CMCRT_WORKER_TOKEN")),
      certificates_(!options.client_ca.empty()),
      credentials_(grpc::InsecureServerCredentials()) {
  const bool tls = !options.tls_cert.empty();
  if (tls == options.tls_key.empty()) throw InputError("--tls-cert and --tls-key go together");
  if (certificates_ && !tls) throw InputError("--client-ca needs --tls-cert and --tls-key");
  if (!certificates_ && user_token_.empty() != worker_token_.empty()) {
    throw InputError(
        "users and workers each need a token: give --user-token-file and "
        "--worker-token-file");
  }
  if (!user_token_.empty() && user_token_ == worker_token_) {
    throw InputError("the users' token and the workers' token must differ");
  }
  if (!listen.is_loopback() && !(tls && (certificates_ || !user_token_.empty()))) {
    if (!options.insecure) {
      throw InputError(listen.text() +
                       " is not a loopback address, so it needs TLS (--tls-cert, --tls-key) with "
                       "tokens (--user-token-file, --worker-token-file) or client certificates "
                       "(--client-ca); or else --insecure");
    }
    spdlog::warn("--insecure: {} is open to whoever can reach it", listen.text());
  }
  if (!tls) return;
  // A certificate is checked if shown but not demanded, as tokens and health probes have none.
  grpc::SslServerCredentialsOptions ssl(certificates_
                                            ? GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY
                                            : GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE);
  ssl.pem_key_cert_pairs.push_back(
      {read_pem(options.tls_key, "--tls-key"), read_pem(options.tls_cert, "--tls-cert")});
  if (certificates_) ssl.pem_root_certs = read_pem(options.client_ca, "--client-ca");
  credentials_ = grpc::SslServerCredentials(ssl);
}

grpc::Status Gate::admit(const grpc::ServerContext& context, Role role) const {
  if (!certificates_ && user_token_.empty()) return grpc::Status::OK;
  bool user = false, worker = false;
  const auto header = context.client_metadata().find("authorization");
  const bool has_token = header != context.client_metadata().end();
  if (has_token) {
    user = presents(header->second, user_token_);
    worker = presents(header->second, worker_token_);
  }
  if (const auto peer = context.auth_context(); certificates_ && peer) {
    for (const grpc::string_ref& name : peer->FindPropertyValues(GRPC_X509_CN_PROPERTY_NAME)) {
      user = user || certifies(name, "user");
      worker = worker || certifies(name, "worker");
    }
  }
  if (role == Role::kUser ? user : worker) return grpc::Status::OK;
  const std::string wanted = role == Role::kUser ? "user" : "worker";
  if (user || worker) {
    return {grpc::PERMISSION_DENIED,
            "this needs a " + wanted + "'s credential, not a " + (user ? "user" : "worker") + "'s"};
  }
  if (has_token) return {grpc::UNAUTHENTICATED, "the coordinator does not accept this token"};
  return {grpc::UNAUTHENTICATED,
          "the coordinator needs a " + wanted + "'s credential: " +
              (certificates_ ? "a certificate (--tls-cert) whose common name is '" + wanted + "'"
                             : "a token (--token-file or $CMCRT_TOKEN)")};
}

grpc::Status Gate::handle(const grpc::ServerContext& context, Role role,
                          const std::function<void()>& body) const {
  if (grpc::Status status = admit(context, role); !status.ok()) return status;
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
  } catch (const LimitReached& error) {
    return status(grpc::RESOURCE_EXHAUSTED, error);
  } catch (const StorageError& error) {
    spdlog::error("{}", error.what());
    return status(grpc::RESOURCE_EXHAUSTED, error);
  } catch (const Closing& error) {
    return status(grpc::UNAVAILABLE, error);
  } catch (const std::exception& error) {
    spdlog::error("a call failed: {}", error.what());
    return status(grpc::INTERNAL, error);
  }
}

}  // namespace cmcrt
