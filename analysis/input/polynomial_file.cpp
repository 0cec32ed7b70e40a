#include "analysis/input/polynomial_file.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <utility>
#include <vector>

#include "common/error.h"
#include "common/text/encoding.h"
#include "common/text/message_text.h"
#include "common/text/plain_symbols.h"

namespace cmcrt {
namespace {

// A shorter line was not wrapped by a terminal or a mail program, so a number ends with it.
constexpr size_t kNarrowestWrap = 16;

std::string_view trimmed(std::string_view text, std::string_view ends = " \n") {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(ends)));
  return text.substr(0, text.find_last_not_of(ends) + 1);
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

/// Whether there is a letter outside the hexadecimal numbers.
bool has_name(std::string_view text) {
  for (size_t i = 0; i < text.size(); ++i) {
    const auto c = static_cast<unsigned char>(text[i]);
    if (c == 'x' && i > 0 && text[i - 1] == '0' &&
        (i < 2 || std::isdigit(static_cast<unsigned char>(text[i - 2])) == 0)) {
      const size_t end =
          std::min(text.size(), text.find_first_not_of("0123456789abcdefABCDEF", i + 1));
      if (end == i + 1) return true;
      i = end - 1;
    } else if (std::isalpha(c) != 0 || c == '$' || c == '_') {
      return true;
    }
  }
  return false;
}

/// classpoly prints the lines I=, D= and perhaps P=, and then a term a line, not always with a +.
std::string classpoly_terms(std::string_view text) {
  std::string sum = "0";
  while (!text.empty()) {
    const std::string_view line = trimmed(take_line(text), " +");
    if (line.starts_with("P=")) {
      throw InputError("it is reduced modulo " + excerpt(line) + "; run classpoly with P = 0");
    }
    if (line.empty() || line.starts_with("I=") || line.starts_with("D=")) continue;
    sum.append("+").append(line);
  }
  return sum;
}

/// Drops lines of comment, and joins those that end in a backslash, as Magma's do.
std::string logical_lines(std::string_view text) {
  std::string kept;
  kept.reserve(text.size() + 1);
  while (!text.empty()) {
    const std::string_view line = trimmed(take_line(text));
    if (line.starts_with('#') || line.starts_with("//") || line.starts_with("\\\\")) continue;
    kept += line;
    if (line.ends_with('\\')) {
      kept.pop_back();
    } else if (!line.empty()) {
      kept += '\n';
    }
  }
  return kept;
}

/// Joins the numbers, names and ** that the end of a long line has cut in two.
std::string unwrapped(std::string_view text) {
  const auto kind = [](unsigned char c) {
    return std::isdigit(c) != 0 ? 1 : std::isalpha(c) != 0 ? 2 : c == '*' ? 3 : 0;
  };
  std::string joined;
  joined.reserve(text.size() + 1);
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    joined += line;
    const bool cut = line.size() >= kNarrowestWrap && !text.empty() && kind(line.back()) != 0 &&
                     kind(line.back()) == kind(text.front());
    if (!cut) joined += '\n';
  }
  return joined;
}

/// Without a leading "%1 =", "H :=" or "H_{-23}(x) =".
std::string_view unlabelled(std::string_view text) {
  const size_t sign = text.substr(0, 64).find('=');
  if (sign == std::string_view::npos) return text;
  const std::string_view label = trimmed(text.substr(0, sign), " :");
  const size_t minus = label.find('-');
  const bool is_formula = label.find_first_of("+*^ \n") != std::string_view::npos ||
                          (minus != std::string_view::npos && label.find_first_of("_{([") > minus);
  return is_formula ? text : trimmed(text.substr(sign + 1));
}

/// A bare list does not say which end leads, so the monic end is taken. If both ends are 1, or
/// neither is, it is no class polynomial in either order, as no singular modulus is a unit.
enum class Lead : uint8_t { kFirst, kLast, kMonicEnd };

RationalPolynomial coefficient_list(std::string_view text, Lead lead) {
  text = trimmed(text, " \n~");
  const std::string ends = text.empty() ? "" : std::string{text.front(), text.back()};
  const bool bracketed = ends == "[]" || ends == "()" || ends == "{}";
  if (bracketed) text = text.substr(1, text.size() - 2);
  std::string entries(trimmed(text, " \n,"));
  std::erase(entries, '"');
  std::ranges::replace(entries, ';', ',');
  if (entries.find(',') == std::string::npos) {
    std::ranges::replace(entries, '\n', ' ');
    const auto both_blank = [](char left, char right) { return left == ' ' && right == ' '; };
    entries.erase(std::unique(entries.begin(), entries.end(), both_blank), entries.end());
    std::ranges::replace(entries, ' ', ',');
  } else if (bracketed) {
    entries = unwrapped(entries);
  }
  std::string no_variable;
  RationalPolynomial f;
  for (RationalPolynomial& entry : parse_expressions(entries, no_variable)) {
    f.push_back(entry.empty() ? Rational() : std::move(entry.front()));
  }
  const auto first = std::ranges::find_if(f, [](const Rational& x) { return x != 0; });
  const bool first_is_monic = f.front() == 1 || (f.back() != 1 && first != f.end() && *first == 1);
  if (lead == Lead::kFirst || (lead == Lead::kMonicEnd && first_is_monic)) std::ranges::reverse(f);
  while (!f.empty() && f.back() == 0) f.pop_back();
  return f;
}

/// FLINT prints the length, any modulus, two spaces, and the coefficients from the constant term
/// up. No class polynomial of degree n > 1 has the constant term n, so the spaces may have been
/// lost.
std::optional<std::string_view> after_flint_length(std::string_view text) {
  if (text.find_first_not_of("0123456789-/ \n") != std::string_view::npos) return std::nullopt;
  size_t count = 0;
  for (size_t at = 0; at != std::string_view::npos; ++count)
    at = text.find_first_not_of(" \n", text.find_first_of(" \n", at));
  const std::string_view first = text.substr(0, text.find_first_of(" \n"));
  const size_t gap = text.find("  ");
  if (count > 2 && first == std::to_string(count - 2) && gap != std::string_view::npos &&
      gap == text.find(' ', first.size() + 1) && gap > first.size() + 1)
    throw InputError("it is reduced modulo some number, and must be over Z");
  const bool is_length = first == std::to_string(count - 1) && (count > 2 || gap == first.size());
  return is_length && first != "1" ? std::optional(text.substr(first.size())) : std::nullopt;
}

/// The name of a code of classpoly, from the table in its README.
std::string classpoly_invariant(int code) {
  const auto number = [](int n) { return std::to_string(n); };
  if (code == 1 || code == 2) return code == 1 ? "Weber's f" : "the square of Weber's f";
  if (code == 5) return "gamma_2";
  if (code == 11 || code == 12) return code == 11 ? "Ramanujan's t" : "the square of Ramanujan's t";
  if (code > 100 && code < 200) return "Atkin's A_" + number(code - 100);
  if (code > 400 && code < 500) return "the eta quotient of level " + number(code - 400);
  if (code > 500 && code < 600) return "the double eta quotient of level " + number(code - 500);
  return code > 5 && code < 29 ? "a double eta quotient" : "an unknown function";
}

/// A list inside Pol(), Polrev(), Sage's R(), Magma's R! or JSON, as `cmcrt classpoly` writes it.
RationalPolynomial wrapped_list(std::string_view text) {
  const size_t open = text.find('['), close = text.find(']', open);
  if (close == std::string_view::npos) throw InputError("a [ in it is not closed");
  const std::string_view head = trimmed(text.substr(0, open)),
                         tail = trimmed(text.substr(close + 1));
  const auto mentions = [&](std::string_view word) {
    return text.find(word) != std::string_view::npos;
  };
  if (mentions("Mod(") || mentions("Zmod(") || mentions("\"modulus\": \"") ||
      (mentions("Integers(") && !mentions("Integers()"))) {
    throw InputError("it is reduced modulo some number, and must be over Z");
  }
  const std::string_view opener = unlabelled(head.substr(head.rfind('\n') + 1));
  const bool called = tail == ")" || (tail.starts_with(", '") && tail.find(')') == tail.size() - 1);
  const bool known = ((opener == "Pol(" || opener == "Polrev(" || opener == "R(") && called) ||
                     (opener == "R!" && tail.empty()) ||
                     (opener == "\"coefficients\":" && tail == "}");
  const std::string_view list = text.substr(open, close + 1 - open);
  if (!known || has_name(list))
    throw InputError("the list in it is not a plain list of coefficients");
  return coefficient_list(list, opener == "Pol(" ? Lead::kFirst : Lead::kLast);
}

RationalPolynomial parse_decoded(std::string_view decoded) {
  const std::string lines = logical_lines(decoded);
  const bool from_classpoly = lines.starts_with("I=") && lines.find("\nD=") < 16;
  const std::string_view body = from_classpoly ? lines : trimmed(unlabelled(lines), " \n;");
  if (body.empty()) throw InputError("it is empty");
  if (const auto coefficients = after_flint_length(body))
    return coefficient_list(*coefficients, Lead::kLast);
  if (!has_name(body)) return coefficient_list(body, Lead::kMonicEnd);
  if (body.find('[') != std::string_view::npos) return wrapped_list(body);
  std::string variable;
  std::vector<RationalPolynomial> values =
      parse_expressions(from_classpoly ? classpoly_terms(body) : unwrapped(body), variable);
  if (values.size() != 1) throw InputError("it has a comma; digits may not be grouped");
  return std::move(values.front());
}

}  // namespace

std::string decoded_text(std::string_view bytes) {
  std::string text;
  if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")) {
    std::optional<std::string> decoded = to_utf8(bytes, "UTF-16");
    if (!decoded) throw InputError("it is marked as UTF-16, but is cut short or damaged");
    text = *std::move(decoded);
    bytes = text;
  }
  while (bytes.starts_with("\xef\xbb\xbf")) bytes.remove_prefix(3);
  if (bytes.find('\0') != std::string_view::npos) {
    throw InputError("it holds a zero byte; save it as UTF-8 text");
  }
  text = with_plain_symbols(bytes, /*read_raised_digits=*/true);
  for (char& c : text) c = c == '\r' ? '\n' : c == '\t' ? ' ' : c;
  return text;
}

std::optional<std::string> other_invariant(std::string_view bytes) {
  // The names come before the coefficients, and are ASCII in whichever encoding.
  std::string start(bytes.substr(0, 4096));
  std::erase_if(start, [](unsigned char c) { return c == 0 || c > 127; });
  const std::string head = logical_lines(decoded_text(start));
  if (int code = 0; head.starts_with("I=")) {
    std::from_chars(head.data() + 2, head.data() + head.size(), code);
    if (code != 0)
      return classpoly_invariant(code) + " (classpoly's I=" + std::to_string(code) + ")";
  }
  constexpr std::string_view kKey = "\"invariant\": \"";
  const size_t key = head.find(kKey);
  if (key == std::string::npos) return std::nullopt;
  const std::string_view rest = std::string_view(head).substr(key + kKey.size());
  const std::string_view name = rest.substr(0, rest.find('"'));
  return name == "j" ? std::nullopt : std::optional(printable(name, 20));
}

RationalPolynomial parse_polynomial_file(std::string_view bytes) {
  try {
    if (bytes.size() > kMaxPolynomialText) throw InputError("it is longer than 2^30 bytes");
    return parse_decoded(decoded_text(bytes));
  } catch (const InputError& error) {
    throw InputError(std::string("the polynomial cannot be read: ") + error.what());
  }
}

}  // namespace cmcrt
