// Primes for number-theoretic transforms.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace cmcrt {

inline constexpr unsigned kMaxTransformLog = 30;

struct TransformPrime {
  uint64_t p;
  uint64_t root;  ///< Of order 2^kMaxTransformLog.
};

/// The `count` largest such primes below 2^bits, increasing. Requires 49 <= bits <= 62 and
/// count <= 1000, so that all are above 2^(bits - 0.1).
std::vector<TransformPrime> transform_primes(unsigned bits, size_t count);

}  // namespace cmcrt
