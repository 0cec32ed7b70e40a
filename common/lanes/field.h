// Prime fields over lanes: what every instruction set builds on its core in the same way.
#pragma once

#include "common/lanes/checked.h"

namespace cmcrt {

template <LaneCore Plain, bool kCheck = kChecked>
class Field : public Checked<Plain, kCheck> {
 public:
  using Core = Checked<Plain, kCheck>;
  using Core::kLanes;
  using Vec = typename Core::Vec;
  using Integers = std::array<uint64_t, kLanes>;
  using Wide = Field<typename Plain::Wide, kCheck>;
  /// For transform primes. Its users keep track of sizes themselves.
  using Lazy = Field<typename Plain::Narrow, false>;
  static constexpr unsigned kAllLanes = (1U << kLanes) - 1;

  /// Requires primes above 2^8 that fit with `terms` <= kMostTerms.
  Field(const Integers& primes, unsigned terms)
      : Core(primes.data(), terms), primes_(primes), one_(load(repeated(1))) {}
  Field(uint64_t p, unsigned terms) : Field(repeated(p), terms) {}

  static Integers repeated(uint64_t x) {
    Integers integers;
    integers.fill(x);
    return integers;
  }

  [[nodiscard]] const Integers& primes() const { return primes_; }
  CMCRT_INLINE static Vec zero() { return Vec{}; }
  CMCRT_INLINE Vec one() const { return one_; }
  CMCRT_INLINE Vec neg(Vec a) const { return this->sub(Vec{}, a); }
  CMCRT_INLINE unsigned equal(Vec a, Vec b) const { return this->zeros(this->sub(a, b)); }

  /// Requires each integer below its lane's prime.
  CMCRT_INLINE Vec load(const Integers& integers) const {
    CMCRT_REQUIRE(std::ranges::equal(integers, primes_, std::less()));
    return this->lift(Core::raw(integers.data()));
  }
  CMCRT_INLINE Integers store(Vec a) const {
    Integers integers;
    Core::extract(integers.data(), this->canonical(this->mul(a, Core::splat(1))));
    return integers;
  }

  /// The vector of residue_of(p) over the lanes' primes.
  template <class Function>
  Vec tabulate(Function residue_of) const {
    Integers integers;
    for (unsigned i = 0; i < kLanes; ++i) integers[i] = residue_of(primes_[i]);
    return load(integers);
  }
  [[nodiscard]] Vec constant(int64_t x) const {
    return tabulate([x](uint64_t p) {
      const uint64_t shifted = x < 0 ? x + p : x;
      return shifted < p ? shifted : signed_residue(x, p);
    });
  }

 private:
  Integers primes_;
  Vec one_;
};

/// An exponent for each lane. Entry i holds the lanes whose exponent has bit i.
template <class F>
struct LaneExponent {
  std::array<uint8_t, 64> lanes{};
  unsigned length = 0;

  /// The exponents p + offset.
  LaneExponent(const F& field, int offset) {
    for (unsigned lane = 0; lane < F::kLanes; ++lane) {
      const uint64_t exponent = field.primes()[lane] + offset;
      length = std::max<unsigned>(length, std::bit_width(exponent));
      for (unsigned i = 0; i < length; ++i) lanes[i] |= (exponent >> i & 1) << lane;
    }
  }
};

// Both powers run from the low bit, so that the two chains of products overlap.

template <class Ring, class F>
typename Ring::Vec power(const Ring& ring, typename Ring::Vec x, const LaneExponent<F>& exponent) {
  typename Ring::Vec result = ring.select(exponent.lanes[0], x, ring.one());
  for (unsigned i = 1; i < exponent.length; ++i) {
    x = ring.mul(x, x);
    result = ring.select(exponent.lanes[i], ring.mul(result, x), result);
  }
  return result;
}

template <class Ring>
typename Ring::Vec power(const Ring& ring, typename Ring::Vec x, uint64_t exponent) {
  typename Ring::Vec result = (exponent & 1) != 0 ? x : ring.one();
  while ((exponent >>= 1) != 0) {
    x = ring.mul(x, x);
    if ((exponent & 1) != 0) result = ring.mul(result, x);
  }
  return result;
}

}  // namespace cmcrt
