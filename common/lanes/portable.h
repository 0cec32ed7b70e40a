// One lane of 64-bit Montgomery arithmetic, R = 2^64. A unit is 2p, or p in the wide variant.
// prelude.h describes the members.
#pragma once

#include "common/lanes/prelude.h"

namespace cmcrt {

template <bool kWide>
class PortableCore {
 public:
  static constexpr unsigned kLanes = 1;
  static constexpr unsigned kPack = 2;
  static constexpr unsigned kUnit = kWide ? 1 : 2;
  static constexpr unsigned kWideBits = 62;
  static constexpr unsigned kSmallBits = 62;
  using Wide = PortableCore<true>;
  using Word = uint64_t;
  using Vec = uint64_t;
  using Sum = Uint128;

  /// Narrow: terms (2p)^2 / R <= p.
  static bool fits(uint64_t p, unsigned terms) {
    return p < (uint64_t{1} << 62) / (kWide ? 1 : terms);
  }

  PortableCore(const uint64_t* primes, unsigned /*terms*/)
      : p_(*primes),
        unit_(kWide ? p_ : 2 * p_),
        inverse_(inverse_mod_word(p_)),
        r_squared_(multiply_mod(-p_ % p_, -p_ % p_, p_)),
        reciprocal_(UINT64_MAX / p_) {}

  CMCRT_INLINE Vec add(Vec a, Vec b) const { return std::min(a + b, a + b - unit_); }
  CMCRT_INLINE Vec sub(Vec a, Vec b) const { return std::min(a - b, a - b + unit_); }
  CMCRT_INLINE Vec plus(Vec a, Vec b) const { return kWide ? add(a, b) : a + b; }
  template <unsigned K>
  CMCRT_INLINE Vec minus(Vec a, Vec b) const {
    return kWide ? sub(a, b) : a + K * unit_ - b;
  }

  CMCRT_INLINE Sum product(Vec a, Vec b) const { return Uint128{a} * b; }
  CMCRT_INLINE void mac(Sum& sum, Vec a, Vec b) const {
    sum += Uint128{a} * b;
    if constexpr (kWide) {  // Keeps the high word below p.
      const auto high = static_cast<uint64_t>(sum >> 64);
      sum = Uint128{std::min(high, high - p_)} << 64 | static_cast<uint64_t>(sum);
    }
  }
  CMCRT_INLINE Vec reduce(Sum sum) const {
    const uint64_t m = static_cast<uint64_t>(sum) * inverse_;
    const auto r = static_cast<uint64_t>(sum >> 64) - static_cast<uint64_t>(Uint128{m} * p_ >> 64);
    return kWide ? std::min(r, r + p_) : r + p_;
  }
  CMCRT_INLINE Vec mul(Vec a, Vec b) const { return reduce(product(a, b)); }

  CMCRT_INLINE static Vec mac_small(Vec sum, Vec a, Word factor) { return sum + a * factor; }
  CMCRT_INLINE Vec reduce_small(Vec sum) const {
    const Vec r = sum - static_cast<uint64_t>(Uint128{sum} * reciprocal_ >> 64) * p_;
    return kWide ? std::min(r, r - p_) : r;
  }

  CMCRT_INLINE unsigned zeros(Vec a) const { return canonical(a) == 0 ? 1 : 0; }
  CMCRT_INLINE static Vec select(unsigned lanes, Vec a, Vec b) { return (lanes & 1) != 0 ? a : b; }

  CMCRT_INLINE static Vec raw(const uint64_t* integers) { return *integers; }
  CMCRT_INLINE Vec lift(Vec a) const { return mul(a, r_squared_); }
  CMCRT_INLINE Vec canonical(Vec a) const { return kWide ? a : std::min(a, a - p_); }
  CMCRT_INLINE static void extract(uint64_t* integers, Vec a) { *integers = a; }

  CMCRT_INLINE static void append(Word* words, Vec a, unsigned /*lanes*/) { *words = a; }
  CMCRT_INLINE static void put(Word* words, Vec a) { *words = a; }
  CMCRT_INLINE static Vec fetch(const Word* words) { return *words; }
  CMCRT_INLINE static Vec splat(Word word) { return word; }

 private:
  uint64_t p_, unit_, inverse_, r_squared_, reciprocal_;
};

/// For numbers of several limbs, and for doubles; limb_field.h describes the members.
struct PortableLimbs {
  static constexpr unsigned kLanes = 1;
  static constexpr unsigned kBits = 52;
  static constexpr uint64_t kMask = (uint64_t{1} << kBits) - 1;
  using Words = uint64_t;
  using Reals = double;
  using Mask = int;

  CMCRT_INLINE static void mac(Words& low, Words& high, Words a, Words b) {
    const Uint128 product = Uint128{a} * b;
    low += static_cast<uint64_t>(product) & kMask;
    high += static_cast<uint64_t>(product >> kBits);
  }
  CMCRT_INLINE static Words low_product(Words a, Words b) { return a * b & kMask; }
  CMCRT_INLINE static Reals fma(Reals a, Reals b, Reals c) { return a * b + c; }
  CMCRT_INLINE static Reals floor(Reals a) { return static_cast<double>(static_cast<int64_t>(a)); }
  CMCRT_INLINE static unsigned lanes_of(Mask mask) { return mask != 0 ? 1 : 0; }
};

}  // namespace cmcrt
