#include "common/text/literal.h"

#include <string>

#include "common/error.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

constexpr std::string_view kDecimalDigits = "0123456789";
constexpr std::string_view kHexadecimalDigits = "0123456789abcdefABCDEF";

// After this many digits in a row, white space is a wrapped line and not a lost operator.
constexpr size_t kShortestWrappedLine = 20;

std::string_view take_all_of(std::string_view& text, std::string_view characters) {
  const std::string_view run = text.substr(0, text.find_first_not_of(characters));
  text.remove_prefix(run.size());
  return run;
}

// Takes the separator at the front, if there is one and a digit follows it.
std::string_view take_separator(std::string_view& text, std::string_view marks,
                                std::string_view digits) {
  std::string_view rest = text;
  if (!rest.empty() && marks.find(rest.front()) != std::string_view::npos) rest.remove_prefix(1);
  take_all_of(rest, " \t\r\n");
  if (rest.empty() || digits.find(rest.front()) == std::string_view::npos) return {};
  const std::string_view separator = text.substr(0, text.size() - rest.size());
  text = rest;
  return separator;
}

Integer take_hexadecimal(std::string_view& text) {
  std::string digits(take_all_of(text, kHexadecimalDigits));
  if (digits.empty()) throw InputError("0x must be followed by hexadecimal digits");
  while (!take_separator(text, "_':\\", kHexadecimalDigits).empty()) {
    digits += take_all_of(text, kHexadecimalDigits);
  }
  return Integer(digits, 16);
}

Integer take_decimal(std::string_view& text) {
  const std::string_view whole = text;
  std::string_view group = take_all_of(text, kDecimalDigits);
  std::string digits(group);
  for (std::string_view separator;
       !(separator = take_separator(text, "_,'\\", kDecimalDigits)).empty();) {
    const size_t previous = group.size();
    group = take_all_of(text, kDecimalDigits);
    digits += group;
    const bool thousands = previous <= 3 && group.size() == 3 && separator != ", ";
    const bool wrapped = previous >= kShortestWrappedLine && separator.find_first_of(",'") != 0;
    if (separator != "_" && !thousands && !wrapped) {
      throw InputError("the digits of " + excerpt(whole) +
                       " are not grouped in threes; is an operator missing?");
    }
  }
  return Integer(digits, 10);
}

// Explains the usual ways in which a decimal number runs on into something else.
void check_decimal_ending(std::string_view rest) {
  if (rest.starts_with('.')) {
    throw InputError("only whole numbers are read; separate digits with _ or a comma, not a point");
  }
  if (rest.empty() || kHexadecimalDigits.find(rest.front()) == std::string_view::npos) return;
  const bool exponent = rest.front() == 'e' || rest.front() == 'E';
  throw InputError(
      std::string("a hexadecimal number must begin with 0x") +
      (exponent ? ", and scientific notation is not read: 3e9 is written 3*10^9" : ""));
}

}  // namespace

Integer take_literal(std::string_view& text) {
  CMCRT_REQUIRE(text.find_first_of(kDecimalDigits) == 0);
  if (text.starts_with("0x") || text.starts_with("0X")) {
    text.remove_prefix(2);
    return take_hexadecimal(text);
  }
  Integer value = take_decimal(text);
  check_decimal_ending(text);
  return value;
}

std::optional<Integer> as_openssl_prints(std::string_view text) {
  std::string compact(text);
  std::erase_if(compact, [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; });
  std::string_view rest = compact;
  if (const std::string decimal(take_all_of(rest, kDecimalDigits));
      !decimal.empty() && rest.starts_with("(0x")) {
    const Integer value(decimal, 10);
    return rest == "(0x" + value.get_str(16) + ")" ? std::optional(value) : std::nullopt;
  }
  std::string digits;
  for (rest = compact; !rest.empty();) {
    const std::string_view byte = take_all_of(rest, kHexadecimalDigits);
    const size_t colons = take_all_of(rest, ":").size();
    if (byte.size() != 2 || colons != (rest.empty() ? 0 : 1)) return std::nullopt;
    digits += byte;
  }
  // 12:30:45 may be a time that a spreadsheet has made of something.
  const bool like_a_time =
      digits.size() <= 6 && digits.find_first_not_of(kDecimalDigits) == std::string::npos;
  return digits.size() < 4 || like_a_time ? std::nullopt : std::optional(Integer(digits, 16));
}

void refuse_scientific_notation(std::string_view text) {
  take_all_of(text, " +-");
  if (take_all_of(text, kDecimalDigits).empty()) return;
  const bool has_fraction =
      !take_all_of(text, ".,").empty() && !take_all_of(text, kDecimalDigits).empty();
  if (take_all_of(text, "eE").size() != 1) return;
  const bool has_sign = !take_all_of(text, "+-").empty();
  if (take_all_of(text, kDecimalDigits).empty() || !(has_fraction || has_sign)) return;
  if (take_all_of(text, " "); !text.empty()) return;
  throw InputError(
      "it is in scientific notation, which may have lost digits; write them all, and keep a "
      "spreadsheet's column as text");
}

}  // namespace cmcrt
