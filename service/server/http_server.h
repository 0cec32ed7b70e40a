// A small HTTP server for GET, on one thread of libmicrohttpd.
#pragma once

#include <functional>
#include <string>

#include "common/rpc/endpoint.h"
#include "service/server/gate.h"

struct MHD_Daemon;

namespace cmcrt {

struct HttpRequest {
  std::string path;
  std::string host;       ///< As the header has it.
  Credential credential;  ///< The password of basic authentication counts as a bearer's token.
};

struct HttpAnswer {
  unsigned status = 200;
  std::string body;
  std::string type = "text/plain; charset=utf-8";
};

/// It serves until it is destroyed. Its answers forbid a browser to run or load anything.
class HttpServer {
 public:
  using Handler = std::function<HttpAnswer(const HttpRequest&)>;

  /// Throws std::runtime_error if it cannot listen.
  HttpServer(const Address& address, TlsSecrets tls, Handler handler);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  ~HttpServer();

  /// Such as "http://127.0.0.1:8080", with the port that it got.
  [[nodiscard]] const std::string& url() const { return url_; }

 private:
  TlsSecrets tls_;
  Handler handler_;
  std::string url_;
  MHD_Daemon* daemon_ = nullptr;
};

}  // namespace cmcrt
