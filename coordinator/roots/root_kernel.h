// Polynomial arithmetic over F_q with one transform prime in each lane: the power, the Graeffe
// steps and the gcd that are nearly all the work of finding a root. This is also the prelude of the
// lane templates; see common/lanes/prelude.h.
#pragma once

#include "common/lanes/prelude.h"
#include "common/work/team.h"
#include "coordinator/roots/residue_system.h"

namespace cmcrt {

/// A pass over fewer vectors than this is not worth sharing between threads; set by BM_Root.
inline constexpr size_t kLeastSharedVectors = 1000;

/// Up to this degree, squarings are faster without transforms; set by BM_Root.
inline constexpr size_t kLongestShortPower = 48;

struct RootWork {
  const ResidueSystem& system;
  Team& team;
  const std::stop_token& stop;
};

struct PowerProblem {
  std::vector<uint64_t> modulus;  ///< The n + 1 coefficients of f, monic of degree n >= 2.
  uint32_t shift;                 ///< Below 2^kShiftBits.
  const Integer& exponent;        ///< Positive.
};

/// n and n + 1 coefficients, for n >= 2.
struct ResidueFraction {
  std::vector<uint64_t> numerator, denominator;
};

/// Polynomials are in the form of ResidueSystem::split. The functions throw Cancelled.
struct RootKernel {
  unsigned bits, lanes;  ///< Of the residue system that it needs.
  /// The n coefficients of (X + shift)^exponent modulo f.
  std::vector<uint64_t> (*power)(const RootWork&, const PowerProblem&);
  /// As RootFinder::graeffe, but both polynomials come back negated if n is odd.
  ResidueFraction (*graeffe)(const RootWork&, const ResidueFraction&, const Integer& exponent,
                             size_t steps);
  /// A gcd of a and b, not monic. Requires a longer than b, and a's last coefficient not 0 mod q.
  std::vector<uint64_t> (*gcd)(const RootWork&, const std::vector<uint64_t>& a,
                               const std::vector<uint64_t>& b);

  template <Backend kBackend>
  static RootKernel compiled_for();
};

}  // namespace cmcrt
