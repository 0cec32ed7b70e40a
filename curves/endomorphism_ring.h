// The endomorphism ring of an ordinary curve over F_q: the order of conductor u, for a divisor u
// of the v in 4q = t^2 - v^2 D_K.
//
// Small primes of u are read from the levels in their volcanoes (Kohel). For the rest, a relation
// of the class group closes a cycle of isogenies exactly when its generator is an endomorphism
// (Bisson and Sutherland). That tests whether u divides a given number without factoring v.
#pragma once

#include <cstdint>
#include <stop_token>

#include "common/arith/finite_field.h"
#include "common/classgroup/orders.h"

namespace cmcrt {

/// The primes up to this one are settled by volcanoes.
inline constexpr uint32_t kLargestVolcanoPrime = 31;

struct Conductor {
  /// u if it is exact. Otherwise the part of u at the volcano primes, and u is larger.
  Integer value = 1;
  bool exact = true;
  Integer unfactored = 1;  ///< If it is not exact, the composite part of v that did not split.
};

/// Requires p > 3, and the code j of a curve whose Frobenius generates that order. `guess` divides
/// v and is tried first, within the limit |D| <= 10^17 on the class groups that are used; a result
/// that is not exact differs from it. The result is exact whenever u without its volcano primes is
/// within that limit and its primes can be found. Throws Cancelled.
Conductor endomorphism_conductor(const Integer& j, const FiniteField& F,
                                 const QuadraticOrder& order, const Integer& guess,
                                 const std::stop_token& stop = {});

}  // namespace cmcrt
