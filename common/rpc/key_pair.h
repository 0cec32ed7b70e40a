// A TLS certificate with its private key.
#pragma once

#include <string>
#include <utility>

namespace cmcrt {

/// The two PEM files of --tls-cert and --tls-key. Throws InputError unless they belong together,
/// which gRPC would show only as a connection that never comes.
std::pair<std::string, std::string> read_key_pair(const std::string& certificate_path,
                                                  const std::string& key_path);

}  // namespace cmcrt
