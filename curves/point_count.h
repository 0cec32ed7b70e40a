// Counts the points of a curve over a word-sized prime field.
#pragma once

#include <cstdint>

namespace cmcrt {

inline constexpr unsigned kMostCountingBits = 62;

/// The trace of y^2 = x^3 + a2 x^2 + a4 x + a6 over F_p, proved, in O(p^(1/4)) steps. Requires an
/// odd prime p < 2^62, coefficients below p, and a non-singular curve.
int64_t frobenius_trace(uint64_t a2, uint64_t a4, uint64_t a6, uint64_t p);

/// The trace of one of the curves over F_p with invariant j < p. Requires p > 3.
int64_t trace_of_j(uint64_t j, uint64_t p);

}  // namespace cmcrt
