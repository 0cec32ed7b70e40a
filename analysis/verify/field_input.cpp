#include "analysis/verify/field_input.h"

#include <vector>

#include "analysis/input/expression.h"
#include "analysis/input/polynomial_file.h"
#include "common/arith/big_field.h"
#include "common/arith/prime_power.h"
#include "common/error.h"
#include "common/limits.h"
#include "common/text/message_text.h"
#include "common/text/number.h"
#include "curves/check_field.h"

namespace cmcrt {
namespace {

/// The coefficients in [0, p), from the constant term up to the last that is not 0.
std::vector<Integer> reduced_modulo(const Integer& p, const RationalPolynomial& rational) {
  std::vector<Integer> f;
  for (const Rational& coefficient : rational) {
    if (coefficient.get_den() % p == 0) throw InputError("it divides by p");
    f.push_back(residue(coefficient.get_num() * inverse_mod(coefficient.get_den(), p), p));
  }
  while (!f.empty() && f.back() == 0) f.pop_back();
  return f;
}

std::vector<Integer> read_modulo(const Integer& p, const std::string& name, const std::string& text,
                                 std::string& variable, const Inverter& inverter = {}) {
  try {
    const std::vector<RationalPolynomial> list =
        parse_expressions(decoded_text(text), variable, inverter);
    if (list.size() != 1) throw InputError("it is a list, and not one polynomial");
    return reduced_modulo(p, list.front());
  } catch (const InputError& error) {
    throw OptionError("cannot read " + name + ": " + message_of(error));
  }
}

std::vector<Integer> defining_polynomial(const Integer& q, const Integer& p,
                                         const std::optional<std::string>& text,
                                         std::string& variable, const std::stop_token& stop) {
  if (!text) return field_polynomial(q, stop);
  if (p == q) throw NoSuchCurve("a field polynomial needs q = p^e with e > 1");
  std::vector<Integer> f = read_modulo(p, "the field polynomial", *text, variable);
  check_field_polynomial(f, q);
  return f;
}

}  // namespace

void check_field_polynomial(const std::vector<Integer>& f, const Integer& q) {
  CMCRT_REQUIRE(is_probable_prime(as_power(q).base));
  const auto [p, e] = as_power(q);
  if (f.size() != e + 1 || f.back() != 1) {
    throw NoSuchCurve("for q = p^" + std::to_string(e) +
                      " the field polynomial must be monic of degree " + std::to_string(e));
  }
  if (!is_irreducible(f, p))
    throw NoSuchCurve("the field polynomial is reducible modulo " + abbreviated(p));
}

Integer claimed_characteristic(const Integer& q) {
  if (q <= 3) {
    throw InputError("q must be a prime above 3 or a power of one, not " + abbreviated(q));
  }
  if (bit_length(q) > kMaxFieldBits) throw InputError("q is past the limit of 65,536 bits");
  try {
    return check_field(q);
  } catch (const InputError& error) {
    if (is_probable_prime(as_power(q).base)) throw;
    throw NoSuchCurve(error.what());
  }
}

FieldText::FieldText(const Integer& q, const std::optional<std::string>& polynomial,
                     const std::stop_token& stop)
    : p_(claimed_characteristic(q)),
      has_polynomial_(polynomial.has_value()),
      F_(q, defining_polynomial(q, p_, polynomial, variable_, stop)) {}

Integer FieldText::code(const std::string& name, const std::string& text) {
  try {
    return F_(parse_number(name, text)).code();
  } catch (const InputError&) {
    if (F_.is_prime() && text.find('/') == std::string::npos) throw;
  }
  const auto element = [&](const std::vector<Integer>& coefficients) {
    FiniteField::Polynomial f = F_.reduced(coefficients);
    if (f.size() > 1 && !has_polynomial_)
      throw OptionError(name + " is not in F_p, so give its field with {field_polynomial}"_message);
    return f.empty() ? F_(0) : divide_at(f, F_.decode(F_.is_prime() ? 0 : p_));
  };
  const auto inverter = [&](const RationalPolynomial& x) {
    const FieldElement divisor = element(reduced_modulo(p_, x));
    if (divisor.is_zero()) throw InputError("it divides by zero");
    const std::vector<Integer> digits = code_digits((F_(1) / divisor).code(), p_);
    return RationalPolynomial(digits.begin(), digits.end());
  };
  return element(read_modulo(p_, name, text, variable_, inverter)).code();
}

std::vector<Integer> FieldText::polynomial(const std::string& name, const std::string& text) const {
  std::string variable;
  return read_modulo(p_, name, text, variable);
}

}  // namespace cmcrt
