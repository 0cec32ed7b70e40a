// The traces of the orbits in C, from their large values alone. The invariant is large only near
// the cusp, where the first term of its q-expansion gives it: exp(pi (sqrt|D| + i B) / A) at a form
// (A, B, C) whose A is the level times a small number.
#pragma once

#include <stop_token>
#include <vector>

#include "common/work/orbit_group.h"
#include "coordinator/choice/galois_group.h"
#include "coordinator/subfield/fixed_complex.h"

namespace cmcrt {

/// lg of the largest value of the invariant, roughly.
double largest_value_bits(int64_t D, Invariant invariant);

/// The values below 2^this are left out.
size_t least_value_bits(int64_t D, Invariant invariant);

/// lg of a bound on the errors of all the plan's rough traces together.
size_t rough_error_bits(const Plan& plan);

/// By code, and with no bits after the point. Throws Cancelled.
std::vector<FixedComplex> rough_traces(const GaloisGroup& galois, const OrbitGroup& orbits,
                                       const std::stop_token& stop);

}  // namespace cmcrt
