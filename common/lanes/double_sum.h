// Exact sums of up to kMostTerms products of integers in doubles, and their division by p.
//
// Two fused multiply-adds split a product at 2^51, and leave each half in the mantissa of a double
// whose exponent is fixed by an offset. The bit patterns of those doubles are then added as 64-bit
// integers, which have room for the carries. The idea is that of Emmart, Zheng and Weems; here the
// halves are signed, so that rounding can stay to nearest. It is a part of double_core.h.
#pragma once

#include "common/lanes/prelude.h"

namespace cmcrt {

/// The integer H 2^51 + L in each lane. A term adds at most 2^51 to |H| and 2^50 to |L|, and one
/// carry at most 2^61 to |L|. So |H| < 2^61, and |L| < 2^61 + 2^60.
struct alignas(32) DoubleSum {
  using Reals = Quad::Reals;
  using Words = Quad::Words;

  /// Its square is 4095 times 2^51 short of 2^102, which keeps kHigh plus a product in range.
  static constexpr uint64_t kLargestFactor = (uint64_t{1} << 51) - (uint64_t{1} << 11);

  CMCRT_INLINE static DoubleSum of_carry(Words carry) { return {carry, Words{}, Words{}}; }

  CMCRT_INLINE void add_product(Reals a, Reals b) {
    const Reals upper = Quad::fmadd(a, b, Quad::splat(kHigh));
    add_halves(Quad::fmadd(a, b, (kHigh + kLow) - upper), upper);
  }
  /// Requires |a| <= 2^53.
  CMCRT_INLINE void add(Reals a) {
    const Reals upper = a + kHigh;
    add_halves(a + ((kHigh + kLow) - upper), upper);
  }
  CMCRT_INLINE void add(const DoubleSum& other) {
    low += other.low;
    high += other.high;
    offsets += other.offsets;
  }

  /// The sum modulo 2^64.
  [[nodiscard]] CMCRT_INLINE Words lowest_word() const { return low + (high << 51); }

  /// Returns a remainder, which is below p and at most p/2 + 2^13 in size, and leaves the quotient
  /// as a carry. Requires 2^8 < p < 2^52, and a quotient of at most 2^61. For p < 2^13 it must be
  /// at most 2^49, or 2^50.3 from up to 50 terms.
  CMCRT_INLINE Reals divide(Reals p, Reals reciprocal) {
    // The sum is top + rest, where top is the multiple of 2^63 nearest H 2^51. So |rest| is at most
    // 2^62 + |L| < 2^62.9, and also at most 5/3 of a sum modulo p < 2^13, or 1.03 with 50 terms.
    const Words upper = (high - offsets + (1U << 11)) >> 12;
    const Words rest = lowest_word() + (upper << 63);
    const Reals top = Quad::as_reals(upper ^ bits(0x1.8p115)) - 0x1.8p115;
    // rest = middle + bottom, a multiple of 2^32 and a number from 2^52 to 2^52 + 2^32.
    const Reals middle =
        Quad::as_reals((rest >> 32) ^ bits(0x1p84 + 0x1p63)) - (0x1p84 + 0x1p63 + 0x1p52);
    const Reals bottom = Quad::with_upper_halves(rest, Quad::splat(0x1p52));
    // A multiple of 2^12 within 2^11 + 2^8 of top / p. It leaves a multiple of 2^12 below 2^63.2,
    // which is exact, also with middle added.
    const Reals coarse = Quad::fmadd(top, reciprocal, Quad::splat(kCoarse));
    const Reals left = Quad::fmadd(kCoarse - coarse, p, top);
    // Three roundings move left + rest by at most (2 |left| + 3 |rest|) / 2^53 < 2^13, and by less
    // than p/2. The remainder less bottom is below 2^53.
    const Reals fine = Quad::fmadd(left + (middle + bottom), reciprocal, Quad::splat(kLow));
    *this = of_carry((Quad::as_words(coarse) << 12) + Quad::as_words(fine) -
                     ((bits(kCoarse) << 12) + bits(kLow)));
    return Quad::fmadd(kLow - fine, p, left + middle) + bottom;
  }

  /// Modulo 2^64, each term adds the pattern of kLow to `low`, and that of kHigh to the other two.
  Words low, high, offsets;

 private:
  /// The middles of the ranges in which doubles lie 1 and 2^12 apart.
  static constexpr double kLow = 0x1.8p52, kCoarse = 0x1.8p64;
  /// Near the middle of that for 2^51, where its pattern cancels kLow's in lowest_word.
  static constexpr double kHigh = 0x1.8p103 - 2151 * 0x1p51;
  static_assert(std::bit_cast<uint64_t>(kLow) + (std::bit_cast<uint64_t>(kHigh) << 51) == 0);

  CMCRT_INLINE static uint64_t bits(double x) { return std::bit_cast<uint64_t>(x); }

  CMCRT_INLINE void add_halves(Reals lower, Reals upper) {
    add(DoubleSum{Quad::as_words(lower), Quad::as_words(upper),
                  Quad::as_words(Quad::splat(kHigh))});
  }
};

}  // namespace cmcrt
