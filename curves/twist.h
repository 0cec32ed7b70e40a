// From a j-invariant to the twist that has the requested number of points.
#pragma once

#include "curves/equation.h"

namespace cmcrt {

/// The curves with invariant j and that trace, up to isomorphism, each past the test of order.h: at
/// most one, or two for trace 0. Which equation stands for a curve is frozen. Throws Cancelled.
std::vector<Equation> equations_with_trace(const FiniteField& F, const FieldElement& j,
                                           const Integer& trace, const std::stop_token& stop = {});

}  // namespace cmcrt
