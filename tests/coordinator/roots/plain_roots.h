// Powers, splits and roots by FLINT alone, and polynomials to try them on.
#pragma once

#include "coordinator/roots/root_finder.h"

namespace cmcrt {

/// A seeded source of elements of F_q.
class RandomElements {
 public:
  explicit RandomElements(uint64_t seed) { random_.seed(seed); }

  std::vector<Integer> take(size_t count, const Integer& q);
  BigPolynomial monic(size_t degree, const Integer& q);

 private:
  gmp_randclass random_{gmp_randinit_default};
};

BigPolynomial with_roots(const std::vector<Integer>& roots, const Integer& q);

/// As RootFinder::shifted_power.
BigPolynomial plain_power(const BigPolynomial& f, uint32_t shift, const Integer& exponent,
                          const Integer& q);

/// The monic gcd of f and (X + shift)^((q - 1) / d) - 1.
BigPolynomial plain_part(const BigPolynomial& f, uint32_t shift, uint64_t d, const Integer& q);

/// The root that the frozen splits lead to. Requires f to split, with few repeated roots.
Integer plain_root(BigPolynomial f, const Integer& q);

}  // namespace cmcrt
