// As much of a large integer's factorization as a fixed effort finds.
#pragma once

#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

struct PartialFactors {
  std::vector<Integer> primes;  ///< Distinct and increasing; they pass the Baillie-PSW test.
  Integer rest = 1;             ///< Prime to them all: 1, or a composite.
};

/// Trial division, then elliptic curves for factors of up to about 32 bits. Requires n >= 1.
PartialFactors factor_partly(const Integer& n);

/// Divides n != 0 by the prime as often as possible, and says how often.
inline unsigned remove_factor(Integer& n, const Integer& prime) {
  return mpz_remove(n.get_mpz_t(), n.get_mpz_t(), prime.get_mpz_t());
}

}  // namespace cmcrt
