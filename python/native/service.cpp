// The library for calls with `server` or `state`.
#include "common/text/number.h"
#include "python/native/calls.h"
#include "service/client/remote_run.h"
#include "service/stored_run.h"

namespace cmcrt {

Outcome run_anywhere(const Request& request, Keywords& keywords, RunOptions& options) {
  const auto seconds = [&](const char* keyword, double otherwise) {
    const Value text = keywords.take(keyword);
    return text ? parse_seconds(keyword, *text) : otherwise;
  };
  const Value server = keywords.take("server");
  if (!server) {
    read_machine(keywords, options);
    const std::string folder = keywords.take("state").value();
    const double interval = seconds("checkpoint_interval", kDefaultCheckpointSeconds);
    keywords.refuse_rest("needs server");
    return stored_runner(folder, interval, options)({&request, 1});
  }
  const ClientOptions connection{.server = *server,
                                 .token_file = keywords.take("token_file").value_or(""),
                                 .tls = keywords.take("tls").has_value(),
                                 .tls_ca = keywords.take("tls_ca").value_or(""),
                                 .tls_cert = keywords.take("tls_cert").value_or(""),
                                 .tls_key = keywords.take("tls_key").value_or(""),
                                 .insecure = keywords.take("insecure").has_value(),
                                 .spelling = as_keyword};
  const double patience = seconds("connect_timeout", kDefaultConnectSeconds);
  keywords.refuse_rest(
      "is for a local run; with server it belongs to the coordinator or its workers");
  send_grpc_errors_to([](const std::string& /*text*/) {});  // The call's own error has the cause.
  JobsClient client(connection, patience, options);
  return remote_runner(client, options)({&request, 1});
}

}  // namespace cmcrt
