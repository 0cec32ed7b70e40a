// Powers of X + shift modulo a polynomial over F_q, with one transform prime in each lane. This is
// nearly all the work of finding a root. It is also the prelude of the lane template; see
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

struct PowerKernel {
  unsigned bits, lanes;  ///< Of the residue system that it needs.
  /// The n coefficients of (X + shift)^exponent modulo f. Throws Cancelled.
  std::vector<uint64_t> (*run)(const PowerProblem&, const std::stop_token&);
};

PowerKernel portable_power_kernel();
PowerKernel avx2_power_kernel();
PowerKernel avx512_power_kernel();

}  // namespace cmcrt
