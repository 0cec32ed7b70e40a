// Is a polynomial some Hilbert class polynomial H_D? After Cremona and Sutherland, "Computing the
// endomorphism ring of an elliptic curve over a number field".
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "analysis/input/expression.h"

namespace cmcrt {

/// H_D over Z, from the constant term up.
using ClassPolynomialSource = std::function<std::vector<Integer>(int64_t D)>;

/// By the paper's Algorithm 1 or 2. Only Algorithm 2 calls the source, and at most once. Throws
/// Cancelled, and InputError if Algorithm 1 needs too large a modular polynomial.
Identification identify(RationalPolynomial f, unsigned algorithm,
                        const ClassPolynomialSource& source, const std::stop_token& stop = {});

}  // namespace cmcrt
