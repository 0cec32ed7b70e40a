// An exponent is a factor, so 2^3^2 is 512.
#include "common/text/number.h"

#include <locale>
#include <sstream>
#include <string>

#include "common/error.h"
#include "common/text/expression_parser.h"
#include "common/text/literal.h"
#include "common/text/message_text.h"
#include "common/text/plain_symbols.h"

namespace cmcrt {
namespace {

// The sizes of all intermediate values may add up to this: 128 of the largest.
constexpr size_t kMaxTotalBits = 128 * kMaxNumberBits;

[[noreturn]] void refuse_as_too_large() {
  throw InputError("it is too large: a value in it has more than " +
                   std::to_string(kMaxNumberBits) + " bits");
}

Integer bounded_power(const Integer& base, const Integer& exponent) {
  if (exponent < 0) throw InputError("it has a negative exponent");
  if (exponent == 0) return 1;
  if (abs(base) <= 1) return residue(exponent, 2) == 0 ? Integer(abs(base)) : base;
  // What passes this test has at most twice the allowed size.
  if (exponent * (bit_length(base) - 1) >= kMaxNumberBits) refuse_as_too_large();
  return integer_power(base, exponent.get_ui());
}

class NumberParser final : ExpressionParser<Integer> {
 public:
  using ExpressionParser::ExpressionParser;

  Integer whole() {
    Integer value = sum();
    if (!rest_.empty()) refuse_rest("one of + - * ^");
    return value;
  }

 private:
  Integer operand() override {
    if (rest_.find_first_of("0123456789") == 0) return charged(take_literal(rest_));
    const bool hexadecimal = rest_.find_first_of("abcdefABCDEF") == 0;
    refuse_rest(hexadecimal ? "a number (hexadecimal begins with 0x)" : "a number");
  }

  Integer raised(const Integer& base) override { return charged(bounded_power(base, factor())); }
  Integer negated(Integer x) override { return -x; }
  void add(Integer& total, const Integer& x) override { total = charged(total + x); }
  Integer multiplied(const Integer& x, const Integer& y) override { return charged(x * y); }

  Integer charged(Integer value) {
    if (bit_length(value) > kMaxNumberBits) refuse_as_too_large();
    total_bits_ += bit_length(value);
    if (total_bits_ > kMaxTotalBits) throw InputError("it takes too much work to evaluate");
    return value;
  }

  size_t total_bits_ = 0;
};

}  // namespace

Integer parse_number(const Message& name, std::string_view text) {
  try {
    if (text.empty()) throw InputError("it is empty");
    if (text.size() > kMaxNumberText) {
      throw InputError("it is longer than " + std::to_string(kMaxNumberText) + " bytes");
    }
    const std::string plain = with_plain_symbols(text);
    if (std::optional<Integer> printed = as_openssl_prints(plain)) return *std::move(printed);
    refuse_scientific_notation(plain);
    return NumberParser(plain).whole();
  } catch (const InputError& error) {
    throw OptionError(name + " cannot be read: " + error.what());
  }
}

Integer parse_bounded(const Message& name, std::string_view text, size_t most_bits) {
  return within_bits(name, parse_number(name, text), most_bits);
}

Integer within_bits(const Message& name, Integer value, size_t most_bits) {
  if (bit_length(value) <= most_bits) return value;
  throw OptionError(name + " has " + std::to_string(bit_length(value)) +
                    " bits, past the limit of " + std::to_string(most_bits));
}

uint64_t parse_count(const Message& name, std::string_view text, uint64_t least, uint64_t most) {
  return within(name, parse_number(name, text), least, most);
}

uint64_t within(const Message& name, const Integer& value, uint64_t least, uint64_t most) {
  if (value < least || value > most) {
    throw OptionError(name + " must be from " + std::to_string(least) + " to " +
                      std::to_string(most) + ", not " + abbreviated(value));
  }
  return value.get_ui();
}

double parse_seconds(const Message& name, const std::string& text) {
  double seconds = 0;
  std::istringstream stream(text);  // libc++ has no from_chars for doubles.
  stream.imbue(std::locale::classic());
  if (text.find_first_not_of("0123456789.eE+-") == std::string::npos && stream >> seconds &&
      stream.eof() && seconds > 0 && seconds <= 1e8)
    return seconds;
  throw OptionError(name + " needs a positive number of seconds, up to 10^8, not " + excerpt(text));
}

}  // namespace cmcrt
