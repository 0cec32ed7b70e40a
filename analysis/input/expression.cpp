// The grammar of expression_parser.h, where an operand is a number or a name, and an exponent is
// digits, perhaps in brackets. A product may also divide, or leave out a * before a name or "(" on
// its line. Values are sparse, so that a term costs no more than its own text.
#include "analysis/input/expression.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <utility>

#include "common/error.h"
#include "common/text/expression_parser.h"
#include "common/text/literal.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

// The limbs that arithmetic may touch, beyond two for each byte of the text: under a second's work.
constexpr size_t kFreeWork = 1 << 22;
constexpr size_t kMostInversions = 32;  // Within that work.

using Terms = std::map<size_t, Rational>;  // By exponent; no coefficient is 0.

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool begins_name(char c) { return ((c | 32) >= 'a' && (c | 32) <= 'z') || c == '_' || c == '$'; }

[[noreturn]] void refuse_degree() {
  throw InputError("a degree or exponent in it is above " + std::to_string(kMaxPolynomialDegree));
}

[[noreturn]] void refuse_coefficient() {
  throw InputError("a coefficient in it has more than 2^24 bits");
}

class PolynomialParser final : ExpressionParser<Terms> {
 public:
  PolynomialParser(std::string_view text, std::string& variable, const Inverter& inverter)
      : ExpressionParser(text),
        variable_(variable),
        inverter_(inverter),
        work_left_(kFreeWork + 2 * text.size()) {}

  std::vector<RationalPolynomial> list() {
    std::vector<RationalPolynomial> values;
    do {
      values.push_back(dense(sum()));
      if (values.size() > kMaxPolynomialDegree + 1) refuse_degree();
    } while (take(","));
    if (!rest_.empty()) refuse_rest("one of + - * / ^");
    return values;
  }

 private:
  RationalPolynomial dense(Terms terms) {
    const size_t length = terms.empty() ? 0 : terms.rbegin()->first + 1;
    charge(8 * length);
    RationalPolynomial f(length);
    for (auto& [degree, coefficient] : terms) f[degree].swap(coefficient);
    return f;
  }

  Terms inverse(const Terms& x) {
    if (x.empty()) throw InputError("it divides by zero");
    if (x.rbegin()->first == 0) return {{0, 1 / x.begin()->second}};
    if (!inverter_) throw InputError("it divides by the variable");
    charge(kFreeWork / kMostInversions);
    Terms result;
    size_t degree = 0;
    for (const Rational& coefficient : inverter_(dense(x))) add(result, degree++, coefficient);
    return result;
  }

  Terms raised(const Terms& base) override {
    const std::string_view closing = take("{") ? "}" : take("(") ? ")" : "";
    const bool negative = inverter_ && take("-");
    const Integer n = digits();
    if (!take(closing)) refuse_rest("a closing bracket");
    if (n > kMaxPolynomialDegree) refuse_degree();
    return power(negative ? inverse(base) : base, n.get_ui());
  }

  Terms negated(Terms x) override {
    for (auto& [degree, coefficient] : x) coefficient = -coefficient;
    return x;
  }

  void add(Terms& total, const Terms& x) override {
    for (const auto& [degree, coefficient] : x) add(total, degree, coefficient);
  }

  std::optional<Terms> further_factor() override {
    if (take("/")) return inverse(factor());
    const bool implied =
        !at_line_start() && !rest_.empty() && (begins_name(rest_.front()) || rest_.front() == '(');
    return implied ? factor() : ExpressionParser::further_factor();
  }

  Terms operand() override {
    Terms value;
    if (rest_.empty() || !begins_name(rest_.front())) {
      add(value, 0, Rational(digits()));
      return value;
    }
    size_t length = rest_.starts_with("$.") ? 2 : 1;  // Magma prints $.1 for a nameless variable.
    while (length < rest_.size() && (begins_name(rest_[length]) || is_digit(rest_[length])))
      ++length;
    const std::string_view name = advance(length);
    if (variable_.empty()) variable_ = name;
    if (name != variable_) {
      throw InputError("it has the name " + excerpt(name) + " beside the variable " +
                       excerpt(variable_));
    }
    value[1] = 1;
    return value;
  }

  Integer digits() {
    take("");
    // Without a hexadecimal digit after it, 0x is a term whose coefficient is 0.
    if ((rest_.starts_with("0x") || rest_.starts_with("0X")) && rest_.size() > 2 &&
        std::isxdigit(static_cast<unsigned char>(rest_[2])) != 0) {
      const size_t length =
          std::min(rest_.size(), rest_.find_first_not_of("0123456789abcdefABCDEF_", 2));
      std::string_view literal = advance(length);
      Integer value = take_literal(literal);
      if (!literal.empty()) refuse_rest("a hexadecimal digit after _");
      return value;
    }
    size_t length = 0;
    while (length < rest_.size() && is_digit(rest_[length])) ++length;
    if (length == 0) refuse_rest("a whole number");
    if (length > kMaxCoefficientBits / 3) refuse_coefficient();
    const std::string_view after = rest_.substr(length);
    if (length > 1 && rest_.front() == '0') refuse_rest("a number without a leading 0");
    if (after.starts_with('.') || after.starts_with("E+") || after.starts_with("e+")) {
      refuse_rest("an exact number, without a point or an exponent,");
    }
    return Integer(std::string(advance(length)), 10);
  }

  Terms power(const Terms& base, size_t n) {
    if (base.size() == 1 && base.begin()->second == 1) {
      if (base.begin()->first * n > kMaxPolynomialDegree) refuse_degree();
      return {{base.begin()->first * n, 1}};
    }
    if (n == 0) return {{0, 1}};
    const Terms half = power(base, n / 2), square = multiplied(half, half);
    return n % 2 == 0 ? square : multiplied(square, base);
  }

  Terms multiplied(const Terms& left, const Terms& right) override {
    Terms result;
    for (const auto& [i, x] : left) {
      for (const auto& [k, y] : right) {
        if (i + k > kMaxPolynomialDegree) refuse_degree();
        charge(x, y);
        add(result, i + k, x * y);
      }
    }
    return result;
  }

  void add(Terms& terms, size_t degree, const Rational& x) {
    Rational& total = terms[degree];
    charge(total, x);
    total += x;
    if (std::max(bit_length(total.get_num()), bit_length(total.get_den())) > kMaxCoefficientBits) {
      refuse_coefficient();
    }
    if (total == 0) terms.erase(degree);
  }

  // Fractions take greatest common divisors, which cost far more than products.
  void charge(const Rational& x, const Rational& y) {
    const size_t denominators = mpz_size(x.get_den_mpz_t()) + mpz_size(y.get_den_mpz_t());
    const size_t limbs = mpz_size(x.get_num_mpz_t()) + mpz_size(y.get_num_mpz_t()) + denominators;
    charge(denominators > 2 ? 64 * limbs : limbs);
  }

  void charge(size_t work) {
    if (work > work_left_) throw InputError("it takes too much work to evaluate; expand it first");
    work_left_ -= work;
  }

  std::string_view advance(size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return taken;
  }

  std::string& variable_;
  const Inverter& inverter_;
  size_t work_left_;
};

}  // namespace

std::vector<RationalPolynomial> parse_expressions(std::string_view text, std::string& variable,
                                                  const Inverter& inverter) {
  return PolynomialParser(text, variable, inverter).list();
}

}  // namespace cmcrt
