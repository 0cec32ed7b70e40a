// Roots of polynomials modulo a word-sized prime, by plain polynomial arithmetic. The vector
// kernels finish here, and come here for the lanes where their fixed shapes fail.
#pragma once

#include <cstdint>
#include <vector>

namespace cmcrt {

/// Coefficients below p, from the constant term up. Leading zeros are allowed.
using WordPolynomial = std::vector<uint64_t>;

/// The distinct roots that f and g share modulo the odd prime p, increasing. Requires f != 0.
std::vector<uint64_t> common_roots(const WordPolynomial& f, const WordPolynomial& g, uint64_t p);

/// The distinct roots of f != 0, increasing.
inline std::vector<uint64_t> roots(const WordPolynomial& f, uint64_t p) {
  return common_roots(f, {}, p);
}

}  // namespace cmcrt
