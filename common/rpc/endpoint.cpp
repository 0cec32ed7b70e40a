#include "common/rpc/endpoint.h"

#include <arpa/inet.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <fstream>
#include <system_error>

#include "common/error.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

std::string read_small_file(const std::string& path) {
  constexpr std::streamsize kLimit = 1 << 20;
  std::ifstream file(path, std::ios::binary);
  std::string text(kLimit, '\0');
  if (!file || file.read(text.data(), kLimit).bad()) {
    throw InputError("cannot read " + path + ": " + std::generic_category().message(errno));
  }
  if (file.gcount() == kLimit) throw InputError(path + " is past the limit of 1 MiB");
  text.resize(file.gcount());
  return text;
}

bool parse_ipv6(const std::string& host, in6_addr& address) {
  return host.starts_with('[') && host.ends_with(']') &&
         inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &address) == 1;
}

}  // namespace

bool Address::is_loopback() const {
  in_addr v4{};
  in6_addr v6{};
  if (inet_pton(AF_INET, host.c_str(), &v4) == 1) return ntohl(v4.s_addr) >> 24 == 127;
  return host == "localhost" || (parse_ipv6(host, v6) && IN6_IS_ADDR_LOOPBACK(&v6));
}

Address parse_address(std::string_view text, const Message& option) {
  const size_t colon = text.rfind(':');
  if (colon != std::string_view::npos) {
    Address address{std::string(text.substr(0, colon))};
    const char* end = text.data() + text.size();
    const auto [rest, error] = std::from_chars(text.data() + colon + 1, end, address.port);
    const auto in_name = [](unsigned char c) {
      return std::isalnum(c) != 0 || c == '.' || c == '-' || c == '_';
    };
    in6_addr v6{};
    if (error == std::errc{} && rest == end && colon > 0 &&
        (std::ranges::all_of(address.host, in_name) || parse_ipv6(address.host, v6))) {
      return address;
    }
  }
  throw OptionError(option + " needs HOST:PORT, such as 127.0.0.1:7151, not " + excerpt(text));
}

std::string read_pem(const std::string& path, const Message& option) {
  std::string text = read_small_file(path);
  if (text.find("-----BEGIN ") == std::string::npos) {
    throw OptionError(option + ": " + path + " is not a PEM file");
  }
  return text;
}

std::string read_token(const std::string& path, const char* variable) {
  const char* inherited = std::getenv(variable);  // NOLINT(concurrency-mt-unsafe)
  if (path.empty() && inherited == nullptr) return "";
  std::string token = path.empty() ? inherited : read_small_file(path);
  token.erase(token.find_last_not_of(" \t\r\n") + 1);
  if (token.size() < 16 || token.size() > 1'024 ||
      !std::ranges::all_of(token, [](char c) { return c > ' ' && c <= '~'; })) {
    throw InputError("the token in " + (path.empty() ? "$" + std::string(variable) : path) +
                     " must be 16 to 1,024 visible ASCII characters; `openssl rand -hex 32` makes "
                     "one");
  }
  return token;
}

}  // namespace cmcrt
