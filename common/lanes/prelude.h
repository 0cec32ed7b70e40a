// Everything that the lane templates use and that is not itself written over lanes.
//
// A translation unit for one instruction set includes a prelude, then that set's header, which
// switches the compiler's target, then the templates. Inline functions that the whole program
// shares are so compiled for the plain target, and the linker cannot keep a copy that an older
// processor could not run. A header included after the switch must hold only templates over lanes.
//
// Each instruction set gives a class template Core<kWide>, with one prime in each lane:
//
//   kLanes, kPack     lanes in a Vec; how many Vecs a kernel should interleave
//   kUnit             the unit in which sizes are counted, as a multiple of p
//   kLargestFactor    no factor may be larger, whatever its units; no tight value or digit is
//   fits(p, terms)    whether primes up to p leave room for sums of `terms` products
//   mul, add, sub     results are tight: at most one unit in size
//   plus, minus<K>    may leave their result unreduced: sizes add, and minus<K>(a, b) has the size
//                     of a plus K, for b of at most K units. Such values may only be multiplied,
//                     and a product of sizes x and y counts as x y terms.
//   product, mac, reduce    an unreduced Sum of products, and its tight value
//   mac_small, reduce_small    the same for small integers times tight values, in one word, for as
//                     long as the integers add up to less than 2^kSmallBits / p
//   zeros, select     lanes as bits; zeros needs a tight value
//   raw, lift, canonical, extract    integers below p and the internal form, x R mod p; the
//                     integers need not be tight
//   put, append, fetch, splat             Words of the internal form in memory
//
// The wide variant reduces at every step, to take larger primes. One factor of a product may be any
// integer below 2^kWideBits if the other is tight; that takes all the terms, or one if wide.
//
// Numbers modulo a power of p are written in base p. A *digit* is a plain integer in a Vec, below p
// in size, and a *Column* is an exact sum of digits and of their products:
//
//   column_terms(p)   how many of those a Column holds, with the carry that came into it
//   column, add_to, mac, merge    an empty Column, and what adds to one. It takes one sum from
//                     mac_small of integers below 2^kSmallBits / p, in all 2^kSmallColumnBits / p
//   digit             takes the lowest digit off a Column, which leaves the carry there
//   drop_zero         the same for a digit that is known to be 0
//   pass_carry        a cheaper merge, of such a carry
//   long_digit        `digit`, where up to kMostLongTerms factors are from reduce_small modulo
//                     transform primes
//   least_digit       `digit`, as an integer in [0, p), where a Word has a sign
//   residue           a tight value that is the Column divided by R, modulo p
//   as_digit          a digit that is congruent to a tight value
//   negated           a digit of -x, from the same digit of x; the lowest may be p itself
//   digits_fit_narrow(p, k)    whether the narrow variant can sum k digits, each times a digit
//                     modulo a transform prime. Otherwise the wide one can.
//
// The narrow variant also serves transform.h, for primes below 2^kTransformBits:
//
//   twiddle           prepares a tight value to be a factor many times
//   times, butterfly  y w, and (x + y w, x - y w), for sizes of up to 32 units. y w has one unit.
//                     Until reduce_small or mul has taken them, only their low 52 bits may count.
//   add_share, total, nearest    for the explicit CRT: a sum of digits times Reals, that sum over
//                     all lanes, and the integer nearest to it
//
// checked.h holds the kernels to these rules, all but those for transforms.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <type_traits>
#include <utility>
#include <vector>

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "common/arith/integer.h"
#include "common/arith/word.h"
#include "common/error.h"
#include "common/lanes/transform_primes.h"

#define CMCRT_INLINE [[gnu::always_inline]] inline
#define CMCRT_INLINE_LAMBDA __attribute__((always_inline))
#define CMCRT_PRAGMA(text) _Pragma(#text)
#define CMCRT_UNROLL CMCRT_PRAGMA(GCC unroll 8)

#ifdef __clang__
#define CMCRT_BEGIN_TARGET(features) \
  CMCRT_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define CMCRT_END_TARGET CMCRT_PRAGMA(clang attribute pop)
#else
#define CMCRT_BEGIN_TARGET(features) CMCRT_PRAGMA(GCC target(features))
// GCC instantiates lambdas at the end of the file, so the target stays on.
#define CMCRT_END_TARGET
#endif

namespace cmcrt {

/// The most terms that any kernel may ask a lane type for.
inline constexpr unsigned kMostTerms = 1000;
/// The most transform primes that a product modulo a power of p takes, and one more.
inline constexpr unsigned kMostLongTerms = 38;

/// Words that begin at a cache line. Copying one takes no vector instruction.
class AlignedWords {
 public:
  explicit AlignedWords(size_t size = 0) : lines_((size + 7) / 8) {}
  uint64_t* data() { return reinterpret_cast<uint64_t*>(lines_.data()); }
  [[nodiscard]] const uint64_t* data() const {
    return reinterpret_cast<const uint64_t*>(lines_.data());
  }

 private:
  struct alignas(64) Line {
    std::array<uint64_t, 8> words{};
  };
  std::vector<Line> lines_;
};

/// 1/p mod 2^64, for odd p, by Newton's iteration.
constexpr uint64_t inverse_mod_word(uint64_t p) {
  uint64_t inverse = p;
  for (int i = 0; i < 5; ++i) inverse *= 2 - p * inverse;
  return inverse;
}

}  // namespace cmcrt
