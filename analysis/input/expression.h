// Polynomials over Q in one variable, as computer algebra systems print them.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

using Rational = mpq_class;

/// From the constant term up, with a last coefficient that is not 0.
using RationalPolynomial = std::vector<Rational>;

inline constexpr size_t kMaxPolynomialDegree = 20'000;  ///< Of every intermediate value too.
inline constexpr size_t kMaxCoefficientBits = 1 << 24;  ///< Likewise.

/// 1 / x in some field that the variable generates. Throws InputError if x is 0 there.
using Inverter = std::function<RationalPolynomial(const RationalPolynomial& x)>;

/// Evaluates ASCII expressions in + - * / ^ ** and parentheses, separated by commas, with work in
/// proportion to the length of the text. Their one variable must be `variable`, which is set if it
/// is empty. Only with an inverter may a divisor hold the variable, or an exponent be negative.
/// Throws InputError.
std::vector<RationalPolynomial> parse_expressions(std::string_view text, std::string& variable,
                                                  const Inverter& inverter = {});

}  // namespace cmcrt
