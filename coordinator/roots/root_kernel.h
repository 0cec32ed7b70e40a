// Polynomial arithmetic over F_q with one transform prime in each lane: the power and the gcd that
// are nearly all the work of finding a root. This is also the prelude of the lane templates; see
// common/lanes/prelude.h.
#pragma once

#include "common/lanes/prelude.h"
#include "coordinator/roots/residue_system.h"

namespace cmcrt {

struct PowerProblem {
  const ResidueSystem& system;
  std::vector<uint64_t> modulus;     ///< The n + 1 coefficients of f, monic of degree n >= 2.
  std::vector<uint64_t> reciprocal;  ///< The n coefficients of the quotient of X^(2n - 1) by f.
  uint32_t shift;                    ///< Below 2^kShiftBits.
  const Integer& exponent;           ///< Positive.
};

struct RootKernel {
  unsigned bits, lanes;  ///< Of the residue system that it needs.
  /// The n coefficients of (X + shift)^exponent modulo f. Throws Cancelled.
  std::vector<uint64_t> (*power)(const PowerProblem&, const std::stop_token&);
  /// A gcd of a and b, not monic. Requires a longer than b, and a's last coefficient not 0 mod q.
  std::vector<uint64_t> (*gcd)(const ResidueSystem&, const std::vector<uint64_t>& a,
                               const std::vector<uint64_t>& b, const std::stop_token&);
};

RootKernel portable_root_kernel();
RootKernel avx2_root_kernel();
RootKernel avx512_root_kernel();

}  // namespace cmcrt
