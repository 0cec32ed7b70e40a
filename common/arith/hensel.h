// Polynomials over Z / p^k, and Newton's iteration on them.
#pragma once

#include <cstdint>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

/// p^2, ..., p^digits, each at most the square of the one before; empty for one digit.
std::vector<Integer> precision_ladder(uint64_t p, uint64_t digits);

/// The polynomials run from the constant term up, and the results lie in [0, m).
Integer evaluate(const std::vector<Integer>& f, const Integer& x, const Integer& m);
std::vector<Integer> derivative(const std::vector<Integer>& f);

/// F(x, Y), where F[i][k] goes with X^i Y^k.
std::vector<Integer> specialize(const std::vector<std::vector<Integer>>& F, const Integer& x,
                                const Integer& m);

/// The root of f to the top of the ladder that is x mod p. Requires a simple root mod p.
Integer lift_root(const std::vector<Integer>& f, Integer x, uint64_t p,
                  const std::vector<Integer>& ladder);

}  // namespace cmcrt
