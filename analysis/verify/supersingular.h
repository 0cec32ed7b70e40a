// What can be said of the endomorphisms of a supersingular curve, and of a D claimed for it.
#pragma once

#include <cstdint>
#include <optional>

#include "analysis/verify/verify.h"
#include "curves/equation.h"

namespace cmcrt {

/// H_D is computed for |D| up to this.
inline constexpr int64_t kLargestSupersingularDiscriminant = 100'000'000;

/// Whether the claim is of q + 1 points over a prime field, with the discriminant D = -q or -4q.
/// That D needs no class polynomial, and so has no limit.
bool claims_ring_of_frobenius(const CurveClaim& claim);

/// Completes `result`, whose order was not refuted and has a trace that p divides. D_K is the
/// fundamental discriminant of the claimed D, if there is one and it is not of the kind above.
void examine_supersingular(const FiniteField& F, const Equation& E, const CurveClaim& claim,
                           std::optional<int64_t> D_K, const ReducedClassPolynomial& H,
                           Verification& result);

}  // namespace cmcrt
