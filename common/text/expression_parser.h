// The grammar that numbers and polynomials share, by recursive descent:
//
//   sum     = product {("+" | "-") product}
//   product = factor {"*" factor}
//   factor  = ("+" | "-") factor | atom [("^" | "**") exponent]
//   atom    = operand | "(" sum ")"
//
// So -2^2 is -4, as in PARI/GP and Sage. A derived class gives the operands and the arithmetic.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "common/error.h"
#include "common/text/message_text.h"

namespace cmcrt {

inline constexpr unsigned kMaxNesting = 64;  ///< Of parentheses, signs and powers together.

/// Every member may throw InputError.
template <class Value>
class ExpressionParser {
 public:
  explicit ExpressionParser(std::string_view text) : rest_(text) {}
  virtual ~ExpressionParser() = default;

 protected:
  virtual Value operand() = 0;
  /// Reads an exponent, and applies it.
  virtual Value raised(const Value& base) = 0;
  virtual Value negated(Value x) = 0;
  virtual void add(Value& total, const Value& x) = 0;
  virtual Value multiplied(const Value& x, const Value& y) = 0;
  /// The next factor of a product, with its operator taken; nullopt at the end of the product.
  virtual std::optional<Value> further_factor() {
    return take("*") ? std::optional(factor()) : std::nullopt;
  }

  Value sum() {
    Value value = product();
    for (bool minus = false; (minus = take("-")) || take("+");)
      add(value, minus ? negated(product()) : product());
    return value;
  }

  Value factor() {
    if (++depth_ > kMaxNesting)
      throw InputError("it is nested more than " + std::to_string(kMaxNesting) + " deep");
    Value value;
    if (take("-")) {
      value = negated(factor());
    } else if (take("+")) {
      value = factor();
    } else {
      value = atom();
      if (take("^") || take("**")) value = raised(value);
    }
    --depth_;
    return value;
  }

  /// Skips white space, and then the token if it is next.
  bool take(std::string_view token) {
    const std::string_view space = rest_.substr(0, rest_.find_first_not_of(" \t\r\n"));
    if (space.find('\n') != std::string_view::npos) line_start_ = rest_.data() + space.size();
    rest_.remove_prefix(space.size());
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  [[nodiscard]] bool at_line_start() const { return rest_.data() == line_start_; }

  [[noreturn]] void refuse_rest(const std::string& expected) const {
    throw InputError("expected " + expected + " at " +
                     (rest_.empty() ? "the end" : excerpt(rest_)));
  }

  std::string_view rest_;

 private:
  Value product() {
    Value value = factor();
    while (const std::optional<Value> next = further_factor()) value = multiplied(value, *next);
    return value;
  }

  Value atom() {
    if (!take("(")) return operand();
    Value value = sum();
    if (!take(")")) refuse_rest("a closing parenthesis");
    return value;
  }

  unsigned depth_ = 0;
  const char* line_start_ = nullptr;  ///< The token that last followed a line feed.
};

}  // namespace cmcrt
