// The orders of an imaginary quadratic field: each has the discriminant v^2 D_K, for its conductor
// v and the discriminant D_K of the maximal order.
#pragma once

#include "common/arith/integer.h"

namespace cmcrt {

struct QuadraticOrder {
  int64_t D_K = 0;
  Integer v;
};

/// Requires a discriminant D < 0.
QuadraticOrder split_discriminant(int64_t D);
inline int64_t fundamental_discriminant(int64_t D) { return split_discriminant(D).D_K; }

/// Half the number of units of the order.
constexpr unsigned unit_index(int64_t D) { return D == -3 ? 3 : D == -4 ? 2 : 1; }

/// h(v^2 D_K) / h(D_K). Requires that v is below 2^64 once its primes below 128 are removed.
Integer class_number_ratio(const QuadraticOrder& order);

}  // namespace cmcrt
