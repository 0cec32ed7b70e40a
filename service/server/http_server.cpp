#include "service/server/http_server.h"

#include <gnutls/gnutls.h>
#include <gnutls/x509.h>
#include <microhttpd.h>
#include <netdb.h>
#include <netinet/in.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <system_error>
#include <vector>

namespace cmcrt {
namespace {

/// Returns the socket, and sets the port.
int listening_socket(Address& address) {
  const std::string failure = "cannot listen on " + address.text();
  const std::string host = address.host.starts_with('[')
                               ? address.host.substr(1, address.host.size() - 2)
                               : address.host;
  addrinfo hints{}, *found = nullptr;
  hints.ai_socktype = SOCK_STREAM;
  hints.ai_family = host == "localhost" ? AF_INET : AF_UNSPEC;
  if (const int error =
          getaddrinfo(host.c_str(), std::to_string(address.port).c_str(), &hints, &found))
    throw std::runtime_error(failure + ": " + gai_strerror(error));
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, freeaddrinfo);
  const int descriptor = socket(found->ai_family, SOCK_STREAM, 0), yes = 1;
  if (descriptor < 0 || setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0 ||
      bind(descriptor, found->ai_addr, found->ai_addrlen) != 0 ||
      listen(descriptor, SOMAXCONN) != 0 ||
      getsockname(descriptor, found->ai_addr, &found->ai_addrlen) != 0) {
    const int error = errno;
    close(descriptor);
    throw std::system_error(error, std::generic_category(), failure);
  }
  address.port = ntohs(found->ai_family == AF_INET6
                           ? reinterpret_cast<sockaddr_in6*>(found->ai_addr)->sin6_port
                           : reinterpret_cast<sockaddr_in*>(found->ai_addr)->sin_port);
  return descriptor;
}

/// Those of the client's certificate, if it has shown one that the authority vouches for.
std::vector<std::string> common_names(MHD_Connection* connection) {
  const MHD_ConnectionInfo* const info =
      MHD_get_connection_info(connection, MHD_CONNECTION_INFO_GNUTLS_SESSION);
  if (info == nullptr || info->tls_session == nullptr) return {};
  auto* const session = static_cast<gnutls_session_t>(info->tls_session);
  std::string purpose = GNUTLS_KP_TLS_WWW_CLIENT;
  gnutls_typed_vdata_st demand{GNUTLS_DT_KEY_PURPOSE_OID,
                               reinterpret_cast<unsigned char*>(purpose.data()), 0};
  unsigned flaws = 0, count = 0;
  const gnutls_datum_t* const chain = gnutls_certificate_get_peers(session, &count);
  gnutls_x509_crt_t certificate = nullptr;
  if (count == 0 || gnutls_certificate_verify_peers(session, &demand, 1, &flaws) != 0 ||
      flaws != 0 || gnutls_x509_crt_init(&certificate) != 0)
    return {};
  std::array<char, 256> name{};
  size_t size = name.size();
  const bool is_read = gnutls_x509_crt_import(certificate, chain, GNUTLS_X509_FMT_DER) == 0 &&
                       gnutls_x509_crt_get_dn_by_oid(certificate, GNUTLS_OID_X520_COMMON_NAME, 0, 0,
                                                     name.data(), &size) == 0;
  gnutls_x509_crt_deinit(certificate);
  return is_read ? std::vector{std::string(name.data(), size)} : std::vector<std::string>();
}

HttpRequest request_from(MHD_Connection* connection, const char* path) {
  HttpRequest request{path, "", {std::nullopt, common_names(connection)}};
  if (const char* host = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Host"))
    request.host = host;
  if (const char* header =
          MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Authorization"))
    request.credential.authorization = header;
  char* password = nullptr;
  MHD_free(MHD_basic_auth_get_username_password(connection, &password));
  if (password != nullptr) request.credential.authorization = std::string("Bearer ") + password;
  MHD_free(password);
  return request;
}

MHD_Result respond(void* handler, MHD_Connection* connection, const char* path, const char* method,
                   const char* /*version*/, const char* /*body*/, size_t* /*size*/,
                   void** /*state*/) {
  HttpAnswer answer{405, "this is only for reading\n"};
  try {
    if (std::strcmp(method, "GET") == 0 || std::strcmp(method, "HEAD") == 0)
      answer = (*static_cast<HttpServer::Handler*>(handler))(request_from(connection, path));
  } catch (const std::exception& error) {
    answer = {500, error.what()};
  }
  MHD_Response* const response = MHD_create_response_from_buffer(
      answer.body.size(), answer.body.data(), MHD_RESPMEM_MUST_COPY);
  if (response == nullptr) return MHD_NO;
  MHD_add_response_header(response, "Content-Type", answer.type.c_str());
  MHD_add_response_header(response, "Content-Security-Policy",
                          "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'");
  MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
  MHD_add_response_header(response, "Cache-Control", "no-store");
  if (answer.status == 401)
    MHD_add_response_header(response, "WWW-Authenticate", "Basic realm=\"cmcrt\"");
  if (answer.status == 405) MHD_add_response_header(response, "Allow", "GET, HEAD");
  const MHD_Result result = MHD_queue_response(connection, answer.status, response);
  MHD_destroy_response(response);
  return result;
}

}  // namespace

HttpServer::HttpServer(const Address& address, TlsSecrets tls, Handler handler)
    : tls_(std::move(tls)), handler_(std::move(handler)) {
  Address bound = address;
  const bool secure = !tls_.key.empty();
  std::vector<MHD_OptionItem> settings{{MHD_OPTION_LISTEN_SOCKET, listening_socket(bound), nullptr},
                                       {MHD_OPTION_CONNECTION_LIMIT, 256, nullptr},
                                       {MHD_OPTION_CONNECTION_TIMEOUT, 10, nullptr}};
  if (secure) {
    settings.push_back({MHD_OPTION_HTTPS_MEM_CERT, 0, tls_.certificate.data()});
    settings.push_back({MHD_OPTION_HTTPS_MEM_KEY, 0, tls_.key.data()});
  }
  if (!tls_.client_authority.empty())
    settings.push_back({MHD_OPTION_HTTPS_MEM_TRUST, 0, tls_.client_authority.data()});
  settings.push_back({MHD_OPTION_END, 0, nullptr});
  // Not select, as the workers' sockets push descriptors past 1,023.
  const unsigned flags = MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC | (secure ? MHD_USE_TLS : 0);
  daemon_ = MHD_start_daemon(flags, 0, nullptr, nullptr, respond, &handler_, MHD_OPTION_ARRAY,
                             settings.data(), MHD_OPTION_END);
  if (daemon_ == nullptr) throw std::runtime_error("cannot serve HTTP on " + bound.text());
  url_ = (secure ? "https://" : "http://") + bound.text();
}

HttpServer::~HttpServer() { MHD_stop_daemon(daemon_); }

}  // namespace cmcrt
