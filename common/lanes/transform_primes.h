// Primes for number-theoretic transforms.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace cmcrt {

inline constexpr unsigned kMaxTransformLog = 28;

/// How many values of a truncated transform to take for a polynomial of this length. A few more
/// than are needed spare it the smallest blocks, where it is slowest.
constexpr size_t truncated_size(size_t length) {
  const size_t whole = std::bit_ceil(length), step = std::max<size_t>(8, whole / 32);
  return std::min(whole, (length + step - 1) / step * step);
}

struct TransformPrime {
  uint64_t p;
  uint64_t root;  ///< Of order 2^kMaxTransformLog.
};

/// The `count` largest such primes below 2^bits, increasing. Requires 46 <= bits <= 62 and
/// count <= 1000, so that all are above 2^(bits - 0.1).
std::vector<TransformPrime> transform_primes(unsigned bits, size_t count);

}  // namespace cmcrt
