// What a back end must give: two variants of a LaneCore, and a LimbLanes. checked.h holds the
// kernels to the rules of a LaneCore, all but those for transforms.
#pragma once

#include <concepts>

#include "common/lanes/backend.h"

namespace cmcrt {

/// Arithmetic modulo one prime in each lane. A Vec holds x R mod p, for an R of the core's own.
/// Sizes are counted in *units* of kUnit p, and a value of at most one unit is *tight*. The wide
/// variant reduces at every step, to take larger primes.
template <class C>
concept ModularLanes = requires(const C f, typename C::Vec a, typename C::Sum sum,
                                typename C::Word word, uint64_t p, unsigned lanes) {
  C::kLanes, C::kPack;  // Lanes in a Vec, and how many Vecs a kernel should interleave.
  C::kRegisters;        // How many Vecs the processor holds.
  C::kUnit;
  C::kLargestFactor;  // No factor may be larger, whatever its units; no tight value or digit is.
  // One factor may be any integer below 2^kWideBits if the other is tight. That takes all the
  // terms of a sum, or one if wide.
  C::kWideBits;
  C(&p, 1U);       // From kLanes primes, for sums of that many products: its *terms*.
  C::fits(p, 1U);  // Whether primes up to p leave room for that many.

  f.mul(a, a), f.add(a, a), f.sub(a, a);  // These are tight.
  // These may be unreduced: sizes add, and minus<K>(a, b) has the size of a plus K, for b of at
  // most K units. They may only be multiplied, and sizes x and y then count as x y terms.
  f.plus(a, a), f.template minus<1>(a, a);
  sum = f.product(a, a), f.mac(sum, a, a), f.reduce(sum);  // An unreduced sum, and its tight value.
  // The same for small integers times tight values, in one word, for as long as the integers add up
  // to less than 2^kSmallBits / p.
  C::kSmallBits, C::mac_small(a, a, word), f.reduce_small(a);

  lanes = f.zeros(a), C::select(lanes, a, a);  // With the lanes as bits. zeros needs a tight value.
  f.lift(C::raw(&p));                          // From integers below p, which need not be tight.
  C::extract(&p, f.canonical(a));              // The integers x R mod p.
  C::put(&word, a), C::append(&word, a, lanes), C::fetch(&word), C::splat(word);  // In memory.
};

/// Numbers modulo a power of p are written in base p. A *digit* is a plain integer in a Vec, below
/// p in size, and a *Column* is an exact sum of digits and of their products.
template <class C>
concept DigitLanes = requires(const C f, typename C::Vec a, typename C::Column column, uint64_t p) {
  C::column_terms(p);  // How many of those a Column holds, with the carry that came into it.
  // It also takes sums from mac_small, whose integers add up to less than 2^kSmallColumnBits / p.
  C::kSmallColumnBits;
  column = f.column(), f.add_to(column, a), f.mac(column, a, a), f.merge(column, column);
  f.digit(column);               // Takes the lowest digit off, which leaves the carry there.
  f.drop_zero(column);           // The same for a digit that is known to be 0.
  f.least_digit(column);         // The same, as an integer in [0, p) where a Word has a sign.
  f.long_digit(column);          // The same after kMostLongTerms factors modulo transform primes.
  f.pass_carry(column, column);  // A cheaper merge, of such a carry.
  f.residue(column);             // A tight value that is the Column divided by R, modulo p.
  f.as_digit(a);                 // A digit that is congruent to a tight value.
  f.negated(a, true);  // A digit of -x, from the same digit of x. The lowest may be p itself.
  // Whether the narrow variant can sum that many digits, each times a digit modulo a transform
  // prime. Otherwise the wide one can.
  C::digits_fit_narrow(p, 1U);
};

/// What the narrow variant also gives transform.h, for primes below 2^kTransformBits.
template <class C>
concept TransformLanes = requires(const C f, typename C::Vec a, typename C::Twiddle w,
                                  typename C::Reals sum) {
  C::kTransformBits;
  w = f.twiddle(a);  // Prepares a tight value to be a factor many times.
  // y w, and (x + y w, x - y w), for sizes of up to 32 units. y w has one unit. Until reduce_small
  // or mul has taken them, only their low 52 bits may count.
  f.times(a, w), f.butterfly(a, a, w);
  // For the explicit CRT: a sum of digits times Reals, that sum over all lanes, and the integer
  // nearest to it.
  C::add_fraction(sum, a, sum), C::nearest(C::total(sum));
};

template <class C>
concept LaneCore = ModularLanes<C> && DigitLanes<C> && TransformLanes<typename C::Narrow>;

/// Vectors of words, as limbs of kBits = 26 or 52 bits, and of doubles. They have C's operators.
template <class C>
concept LimbLanes = requires(typename C::Words a, typename C::Reals x, typename C::Mask mask) {
  C::kLanes, C::kBits;
  C::mac(a, a, a, a);         // Adds a product of limbs to low + high 2^kBits, under 2^52 to each.
  C::low_product(a, a);       // The product of any two words modulo 2^kBits.
  C::fma(x, x, x);            // It is fused unless there is one lane.
  C::floor(x);                // Requires 0 <= x < 2^63.
  C::lanes_of(mask = x < x);  // A comparison as bits.
};

/// A back end's header derives this from LanesOf.
template <Backend kBackend>
struct Lanes;

template <Backend kBackend, template <bool kWide> class Core, LimbLanes OwnLimbs>
struct LanesOf {
  using Narrow = Core<false>;
  using Wide = Core<true>;
  using Limbs = OwnLimbs;

  static_assert(LaneCore<Narrow> && LaneCore<Wide>);
  static_assert(Narrow::kLanes == traits_of(kBackend).lanes &&
                Narrow::kTransformBits == traits_of(kBackend).transform_bits &&
                Limbs::kBits == traits_of(kBackend).limb_bits);
};

}  // namespace cmcrt
