// The options that `curve` shares with the commands of the service.
#pragma once

#include "cli/command.h"

namespace cmcrt {

inline Options state_options() {
  return {{"--state", "DIR", "Keep checkpoints in this folder, and resume from them"},
          {"--checkpoint-interval", "SECONDS", "The time between checkpoints (default: 5)"}};
}

/// How to reach a coordinator.
inline Options connection_options() {
  return {{"--server", "HOST:PORT", "The coordinator's address"},
          {"--token-file", "FILE", "The token to present (default: $CMCRT_TOKEN, if set)"},
          {"--tls", "", "Use TLS, trusting the system's certificate authorities"},
          {"--tls-ca", "FILE", "Use TLS, trusting this authority"},
          {"--tls-cert", "FILE", "The client certificate to present"},
          {"--tls-key", "FILE", "Its private key"},
          {"--insecure", "", "Allow a token to leave this machine without TLS"}};
}

/// The same, for a command that gives up.
inline Options client_options() {
  return connection_options() +
         Options{{"--connect-timeout", "SECONDS", "How long to try at first (default: 5)"}};
}

/// Whether any of those options hands a local command to the service's program.
inline bool runs_elsewhere(const Arguments& arguments) {
  for (const Option& option : state_options() + client_options()) {
    if (arguments.has(option.name)) return true;
  }
  return false;
}

}  // namespace cmcrt
