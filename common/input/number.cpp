// Recursive descent over
//   sum     = product {("+" | "-") product}
//   product = factor {"*" factor}
//   factor  = ("+" | "-") factor | atom [("^" | "**") factor]
//   atom    = literal | "(" sum ")"
// so that -2^2 is -4 and 2^3^2 is 512, as in PARI/GP and Sage.
#include "common/input/number.h"

#include <algorithm>
#include <string>

#include "common/error.h"
#include "common/input/literal.h"
#include "common/input/message_text.h"
#include "common/input/plain_symbols.h"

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
  Integer result;
  mpz_pow_ui(result.get_mpz_t(), base.get_mpz_t(), exponent.get_ui());
  return result;
}

class ExpressionParser {
 public:
  explicit ExpressionParser(std::string_view text) : rest_(text) {}

  Integer whole() {
    Integer value = sum();
    if (!rest_.empty()) refuse_rest("one of + - * ^");
    return value;
  }

 private:
  Integer sum() {
    Integer value = product();
    while (true) {
      if (take("+")) {
        value = charged(value + product());
      } else if (take("-")) {
        value = charged(value - product());
      } else {
        return value;
      }
    }
  }

  Integer product() {
    Integer value = factor();
    while (take("*")) value = charged(value * factor());
    return value;
  }

  Integer factor() {
    if (++depth_ > kMaxNumberNesting) {
      throw InputError("it is nested more than " + std::to_string(kMaxNumberNesting) + " deep");
    }
    Integer value;
    if (take("-")) {
      value = -factor();
    } else if (take("+")) {
      value = factor();
    } else {
      value = atom();
      if (take("^") || take("**")) value = charged(bounded_power(value, factor()));
    }
    --depth_;
    return value;
  }

  Integer atom() {
    if (take("(")) {
      Integer value = sum();
      if (!take(")")) refuse_rest("a closing parenthesis");
      return value;
    }
    if (rest_.find_first_of("0123456789") == 0) return charged(take_literal(rest_));
    const bool hexadecimal = rest_.find_first_of("abcdefABCDEF") == 0;
    refuse_rest(hexadecimal ? "a number (hexadecimal begins with 0x)" : "a number");
  }

  // Skips white space, and then the token if it is next.
  bool take(std::string_view token) {
    rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(" \t\r\n")));
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  Integer charged(Integer value) {
    if (bit_length(value) > kMaxNumberBits) refuse_as_too_large();
    total_bits_ += bit_length(value);
    if (total_bits_ > kMaxTotalBits) throw InputError("it takes too much work to evaluate");
    return value;
  }

  [[noreturn]] void refuse_rest(const std::string& expected) const {
    throw InputError("expected " + expected + " at " +
                     (rest_.empty() ? "the end" : excerpt(rest_)));
  }

  std::string_view rest_;
  unsigned depth_ = 0;
  size_t total_bits_ = 0;
};

}  // namespace

Integer parse_number(std::string_view name, std::string_view text) {
  try {
    if (text.empty()) throw InputError("it is empty");
    if (text.size() > kMaxNumberText) {
      throw InputError("it is longer than " + std::to_string(kMaxNumberText) + " bytes");
    }
    return ExpressionParser(with_plain_symbols(text)).whole();
  } catch (const InputError& error) {
    throw InputError(std::string(name) + " cannot be read: " + error.what());
  }
}

uint64_t parse_count(std::string_view name, std::string_view text, uint64_t least, uint64_t most) {
  const Integer value = parse_number(name, text);
  if (value < least || value > most) {
    throw InputError(std::string(name) + " must be from " + std::to_string(least) + " to " +
                     std::to_string(most) + ", not " + abbreviated(value));
  }
  return value.get_ui();
}

}  // namespace cmcrt
