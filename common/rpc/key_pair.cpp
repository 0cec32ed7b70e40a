#include "common/rpc/key_pair.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509.h>

#include <memory>

#include "common/rpc/endpoint.h"

namespace cmcrt {

std::pair<std::string, std::string> read_key_pair(const std::string& certificate_path,
                                                  const std::string& key_path) {
  std::pair texts{read_pem(certificate_path, "{tls_cert}"_message),
                  read_pem(key_path, "{tls_key}"_message)};
  const auto source = [](const std::string& text) {
    return std::unique_ptr<BIO, int (*)(BIO*)>(
        BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_free);
  };
  std::string no_password;  // Or OpenSSL would ask at the terminal.
  const std::unique_ptr<X509, void (*)(X509*)> certificate(
      PEM_read_bio_X509(source(texts.first).get(), nullptr, nullptr, no_password.data()),
      X509_free);
  const std::unique_ptr<EVP_PKEY, void (*)(EVP_PKEY*)> key(
      PEM_read_bio_PrivateKey(source(texts.second).get(), nullptr, nullptr, no_password.data()),
      EVP_PKEY_free);
  const bool fits = certificate && key && X509_check_private_key(certificate.get(), key.get()) == 1;
  ERR_clear_error();
  if (!certificate)
    throw OptionError("{tls_cert}: "_message + certificate_path + " holds no certificate");
  if (!key)
    throw OptionError("{tls_key}: "_message + key_path +
                      " holds no private key without a password");
  if (!fits)
    throw OptionError("{tls_key}: "_message + key_path + " is not the key of " + certificate_path);
  return texts;
}

}  // namespace cmcrt
