#include "analysis/verify/field_input.h"

#include <vector>

#include "analysis/input/expression.h"
#include "analysis/input/polynomial_file.h"
#include "common/arith/big_field.h"
#include "common/arith/finite_field.h"
#include "common/arith/prime_power.h"
#include "common/error.h"
#include "common/limits.h"
#include "common/text/message_text.h"
#include "curves/check_field.h"

namespace cmcrt {
namespace {

/// The coefficients in [0, p), from the constant term up to the last that is not 0.
std::vector<Integer> read_modulo(const Integer& p, const std::string& name, const std::string& text,
                                 std::string& variable) {
  try {
    const std::vector<RationalPolynomial> list = parse_expressions(decoded_text(text), variable);
    if (list.size() != 1) throw InputError("it is a list, and not one polynomial");
    std::vector<Integer> f;
    for (const Rational& coefficient : list.front()) {
      if (coefficient.get_den() % p == 0) throw InputError("it divides by p");
      f.push_back(residue(coefficient.get_num() * inverse_mod(coefficient.get_den(), p), p));
    }
    while (!f.empty() && f.back() == 0) f.pop_back();
    return f;
  } catch (const InputError& error) {
    throw InputError("cannot read " + name + ": " + error.what());
  }
}

}  // namespace

void check_field_polynomial(const std::vector<Integer>& f, const Integer& q) {
  CMCRT_REQUIRE(is_probable_prime(as_power(q).base));
  const auto [p, e] = as_power(q);
  if (f.size() != e + 1 || f.back() != 1) {
    throw InputError("for q = p^" + std::to_string(e) +
                     " the field polynomial must be monic of degree " + std::to_string(e));
  }
  if (!is_irreducible(f, p))
    throw InputError("the field polynomial is reducible modulo " + abbreviated(p));
}

Integer claimed_characteristic(const Integer& q) {
  if (q <= 3) {
    throw InputError("q must be a prime above 3 or a power of one, not " + abbreviated(q));
  }
  if (bit_length(q) > kMaxFieldBits) throw InputError("q is past the limit of 65,536 bits");
  return check_field(q);
}

void read_extension_curve(const ExtensionCurveText& text, CurveClaim& claim,
                          const std::stop_token& stop) {
  const Integer p = claimed_characteristic(claim.q);
  std::string variable;
  if (text.field_polynomial) {
    claim.field_polynomial =
        read_modulo(p, "the field polynomial", *text.field_polynomial, variable);
    check_field_polynomial(claim.field_polynomial, claim.q);
  } else {
    claim.field_polynomial = field_polynomial(claim.q, stop);
  }
  const FiniteField F(claim.q, claim.field_polynomial);
  const auto code = [&](const std::string& name, const std::string& written) {
    FiniteField::Polynomial f = F.reduced(read_modulo(p, name, written, variable));
    if (f.size() > 1 && !text.field_polynomial) {
      throw InputError(name + " is not in F_p, so give its field with --field-polynomial");
    }
    return f.empty() ? 0 : divide_at(f, F.decode(p)).code();
  };
  claim.a = code("a", text.a);
  claim.b = code("b", text.b);
  if (text.j) claim.j = code("j", *text.j);
}

}  // namespace cmcrt
