#include "common/text/encoding.h"

#include <iconv.h>

#include <cstdint>

namespace cmcrt {

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char *in = const_cast<char*>(bytes.data()), *out = text.data();
  size_t in_left = bytes.size(), out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return in_left == 0 ? std::optional(text) : std::nullopt;
}

const char* wide_encoding(std::string_view bytes) {
  constexpr std::string_view kZeros("\0\0", 2);
  if (bytes.size() < 4) return nullptr;
  if (bytes.substr(2, 2) == kZeros) return "UTF-32LE";
  if (bytes.starts_with(kZeros)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe") || bytes[1] == 0) return "UTF-16LE";
  return bytes.starts_with("\xfe\xff") || bytes[0] == 0 ? "UTF-16BE" : nullptr;
}

}  // namespace cmcrt
