// Cremona and Sutherland's Algorithm 1: a root of H is CM exactly when two of its ell-isogenies
// lead to conjugates, for a prime ell at which H is squarefree and not supersingular.
#pragma once

#include <cstdint>
#include <stop_token>
#include <string>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

inline constexpr uint32_t kLargestResultantPrime = 127;  ///< The cost of Phi_ell grows as ell^5.

struct ResultantTest {
  bool is_class_polynomial;
  std::string reason;  ///< Says so if it rests on GRH.
};

/// The monic polynomial modulo the odd prime ell whose roots are the supersingular j-invariants.
std::vector<uint64_t> supersingular_polynomial(uint64_t ell);

/// Requires H monic and irreducible. Throws Cancelled, and InputError if ell would be too large.
ResultantTest test_resultant(const std::vector<Integer>& H, const std::stop_token& stop = {});

}  // namespace cmcrt
