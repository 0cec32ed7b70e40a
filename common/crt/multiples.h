// The inner loop of the explicit CRT: adds small factors times fixed long multipliers to long sums.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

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

/// Plain words add up 32 factors of this size at a time.
inline constexpr size_t kFastWordFactorBits = 58;

/// The most bits of a factor for which the back end is at its fastest.
constexpr size_t fast_factor_bits(Backend backend) {
  return traits_of(backend).sums_on_limbs ? traits_of(backend).limb_bits : kFastWordFactorBits;
}

/// For factors of that many bits, at most 62, and sums of that many words.
std::unique_ptr<Multiples> make_multiples(std::span<const Integer> multipliers, size_t factor_bits,
                                          size_t words, Backend backend);

struct MultiplesKernel {
  /// The same on a back end's limbs, for factors that fit one. Null unless it sums on limbs.
  std::unique_ptr<Multiples> (*make)(std::span<const Integer> multipliers, size_t words);

  template <Backend kBackend>
  static MultiplesKernel compiled_for();
};

}  // namespace cmcrt
