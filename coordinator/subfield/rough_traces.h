// The traces of the orbits in C, from their large values alone. The invariant is large only near
// the cusp, where the first term of its q-expansion gives it: exp(pi (sqrt|D| + i B) / A) at a form
// (A, B, C) whose A is the level times a small number.
#pragma once

#include <bit>
#include <stop_token>
#include <vector>

#include "common/work/orbit_group.h"
#include "coordinator/choice/torsor.h"
#include "coordinator/subfield/fixed_complex.h"

namespace cmcrt {

/// The values below 2^this are left out. More would cost the probe bits, and fewer would cost time.
inline constexpr size_t kLargeValueBits = 32;

/// lg of a bound on the errors of all the rough traces together, where there are that many values.
constexpr size_t rough_error_bits(uint64_t degree) {
  return std::bit_width(degree) + kLargeValueBits + 1;
}

/// lg of the largest value of the invariant, roughly.
double largest_value_bits(int64_t D, Invariant invariant);

/// By code, and with no bits after the point. Throws Cancelled.
std::vector<FixedComplex> rough_traces(const Torsor& torsor, const OrbitGroup& orbits,
                                       const std::stop_token& stop);

}  // namespace cmcrt
