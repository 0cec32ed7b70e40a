// Supersingular curves, from roots of class polynomials.
#pragma once

#include <stop_token>

#include "curves/equation.h"

namespace cmcrt {
/// The traces of the supersingular curves over F_q, the default first: 0, or -2 sqrt(q) if q is a
/// square. Requires a power of a prime above 3.
std::vector<Integer> supersingular_traces(const Integer& q);

/// A D whose class polynomial has a root in F_p with a curve of that trace, which must be one of
/// the above. It is Broeker's choice, unless the trace needs j = 0.
int64_t supersingular_discriminant(const FieldRequest& field);

/// The curve of the least root of H that has the trace. H is H_D modulo p, which must not split in
/// the field of D. Throws Cancelled, and InputError if there is no such root.
Curve supersingular_curve(int64_t D, const FieldRequest& field, const std::vector<Integer>& H,
                          const std::stop_token& stop);

}  // namespace cmcrt
