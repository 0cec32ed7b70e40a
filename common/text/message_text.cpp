#include "common/text/message_text.h"

namespace cmcrt {

std::string printable(std::string_view text, size_t limit) {
  constexpr std::string_view kHexDigits = "0123456789abcdef";
  std::string result;
  for (const char c : text.substr(0, limit)) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= ' ' && byte <= '~') {
      result += c;
    } else {
      result += {'\\', 'x', kHexDigits[byte / 16], kHexDigits[byte % 16]};
    }
  }
  return text.size() > limit ? result + "..." : result;
}

std::string excerpt(std::string_view text) { return '\'' + printable(text, 24) + '\''; }

std::string abbreviated(const Integer& x) {
  std::string text = x.get_str();
  const size_t digits = text.size() - (x < 0 ? 1 : 0);
  if (digits <= 100) return text;
  return text.substr(0, 12) + "..." + text.substr(text.size() - 12) + " (" +
         std::to_string(digits) + " digits)";
}

}  // namespace cmcrt
