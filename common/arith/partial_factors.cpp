#include "common/arith/partial_factors.h"

#include "common/arith/factoring.h"

namespace cmcrt {

PartialFactors factor_partly(const Integer& n) {
  const Factors factors = factor_with_effort(n, 2);
  PartialFactors result{{}, factors.rest};
  for (const auto& [prime, exponent] : factors.primes) result.primes.push_back(prime);
  return result;
}

}  // namespace cmcrt
