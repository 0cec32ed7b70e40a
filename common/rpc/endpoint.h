// Addresses, secrets, and how a client reaches a coordinator.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "common/text/message.h"

namespace cmcrt {

struct Address {
  std::string host;  ///< A name, an IPv4 address, or an IPv6 address in brackets.
  uint16_t port = 0;

  /// Whether the host is "localhost" or a literal loopback address.
  [[nodiscard]] bool is_loopback() const;
  [[nodiscard]] std::string text() const { return host + ":" + std::to_string(port); }
};

/// Reads HOST:PORT. Throws InputError naming the option.
Address parse_address(std::string_view text, const Message& option);

/// The contents of a PEM file. Throws InputError naming the option, and never the contents.
std::string read_pem(const std::string& path, const Message& option);

/// The token in the file, or if `path` is empty in the environment variable; "" if that is unset.
/// Throws InputError unless it is 16 to 1,024 visible ASCII characters.
std::string read_token(const std::string& path, const char* variable);

struct ClientOptions {
  std::string server;
  std::string token_file;  ///< Else $CMCRT_TOKEN.
  bool tls = false;        ///< Implied by the three files.
  std::string tls_ca;      ///< Else the system's authorities.
  std::string tls_cert;
  std::string tls_key;
  bool insecure = false;        ///< Allows a token to leave this machine in plaintext.
  Spelling spelling = as_flag;  ///< Of these options, in warnings and in failures to connect.
};

}  // namespace cmcrt
