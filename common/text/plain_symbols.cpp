#include "common/text/plain_symbols.h"

#include <algorithm>
#include <array>
#include <utility>

namespace cmcrt {
namespace {

constexpr std::array<std::pair<std::string_view, char>, 12> kLookAlikes{{
    {"\u2212", '-'},  // minus sign
    {"\u2010", '-'},  // hyphen
    {"\u2011", '-'},  // non-breaking hyphen
    {"\u2013", '-'},  // en dash
    {"\u00d7", '*'},  // multiplication sign
    {"\u00b7", '*'},  // middle dot
    {"\u22c5", '*'},  // dot operator
    {"\u2217", '*'},  // asterisk operator
    {"\u00a0", ' '},  // no-break space
    {"\u2009", ' '},  // thin space
    {"\u202f", ' '},  // narrow no-break space
    {"\u2019", '\''}  // right quotation mark
}};

constexpr std::array<std::string_view, 10> kRaisedDigits{"\u2070", "\u00b9", "\u00b2", "\u00b3",
                                                         "\u2074", "\u2075", "\u2076", "\u2077",
                                                         "\u2078", "\u2079"};

}  // namespace

std::string with_plain_symbols(std::string_view text, bool read_raised_digits) {
  std::string plain;
  plain.reserve(text.size());
  for (bool raised = false; !text.empty();) {
    const auto* const symbol = std::ranges::find_if(
        kLookAlikes, [&](const auto& entry) { return text.starts_with(entry.first); });
    const auto* const digit = std::ranges::find_if(
        kRaisedDigits, [&](std::string_view entry) { return text.starts_with(entry); });
    const bool was_raised =
        std::exchange(raised, read_raised_digits && digit != kRaisedDigits.end());
    if (raised) {
      if (!was_raised) plain += '^';
      plain += static_cast<char>('0' + (digit - kRaisedDigits.begin()));
      text.remove_prefix(digit->size());
    } else if (symbol != kLookAlikes.end()) {
      plain += symbol->second;
      text.remove_prefix(symbol->first.size());
    } else {
      // A digit that follows must not join the exponent.
      if (was_raised && text.front() >= '0' && text.front() <= '9') plain += '?';
      size_t length = 1;
      while (length < text.size() && (text[length] & 0x80) == 0) ++length;
      plain += text.substr(0, length);
      text.remove_prefix(length);
    }
  }
  return plain;
}

}  // namespace cmcrt
