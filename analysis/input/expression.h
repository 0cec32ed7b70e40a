// Polynomials over Q in one variable, as computer algebra systems print them.
#pragma once

#include <cstddef>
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

/// Evaluates ASCII expressions in + - * / ^ ** and parentheses, separated by commas, with work in
/// proportion to the length of the text. Their one variable must be `variable`, which is set if it
/// is empty. Throws InputError.
std::vector<RationalPolynomial> parse_expressions(std::string_view text, std::string& variable);

}  // namespace cmcrt
