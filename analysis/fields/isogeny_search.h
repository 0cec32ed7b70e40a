// Proves two curves over a number field K isogenous, by a chain of isogenies of prime degree that
// are each defined over K.
//
// Degrees 2 and 3 come from their kernels, by Velu's formulas. A larger one comes from a simple
// root of Phi_ell(j, Y) in K, with the twist given by Elkies' formula (Schoof, "Counting points on
// elliptic curves over finite fields", section 7). Over Q every isogeny of prime degree is within
// reach, by Mazur's theorem.
#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "analysis/fields/field_curve.h"

namespace cmcrt {
inline constexpr uint32_t kLargestIsogenyPrime = 163;

/// The degrees of a chain between the curves; none if they are isomorphic over K. nullopt if no
/// chain was found, which proves nothing. Throws Cancelled.
std::optional<std::vector<uint32_t>> find_isogeny(const NumberField& K, const FieldCurve& first,
                                                  const FieldCurve& second,
                                                  const std::stop_token& stop = {});

}  // namespace cmcrt
