// The inner loop of the explicit CRT: adds small factors times fixed long multipliers to long sums.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "common/arith/integer.h"
#include "common/lanes/backend.h"

namespace cmcrt {

class Multiples {
 public:
  /// At most this many multipliers, which then stay in the first cache.
  static constexpr size_t kMost = 128;

  virtual ~Multiples() = default;
  /// One factor for each multiplier. The total must fit the words of the sum.
  virtual void add(std::span<uint64_t> sum, const uint64_t* factors) const = 0;
};

/// The most bits of a factor for which the back end is at its fastest.
constexpr size_t fast_factor_bits(Backend backend) { return backend == Backend::kAvx512 ? 52 : 58; }

/// For factors of that many bits, at most 62, and sums of that many words.
std::unique_ptr<Multiples> make_multiples(std::span<const Integer> multipliers, size_t factor_bits,
                                          size_t words, Backend backend);

/// The same with AVX-512 IFMA, for factors of up to 52 bits. The shorter multipliers of AVX2 gain
/// nothing on plain words.
std::unique_ptr<Multiples> make_avx512_multiples(std::span<const Integer> multipliers,
                                                 size_t words);

}  // namespace cmcrt
