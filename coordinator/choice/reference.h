// FROZEN: the figures by which the choice prices its options.
//
// They describe the program of commit 22617a0 on one core with AVX-512 IFMA. Other figures would
// give other choices, and so other curves. When tuning changes the program, change the figures of
// the execution, in coordinator/planner/cores.h and beside the kernels, and leave these behind.
#pragma once

#include <array>
#include <bit>

#include "common/work/strategy.h"

namespace cmcrt {

/// Nanoseconds for one lane: of half a product when the multipliers are kept full, and of a whole
/// reduced product when each waits for the last.
struct Speed {
  double half, chained;
};

/// A processor core with a back end, as a cost model sees it.
struct Core {
  unsigned lanes;
  double lane_bits;  ///< Primes of this size or more fall to the portable kernels.
  /// Each for primes that leave room for unreduced sums, and then for those that do not.
  std::array<Speed, 2> vector, portable;
  double most_lane_gcd;  ///< The greatest degree of a gcd mod q that runs on lanes.
  SearchCosts search;
};

namespace frozen {

inline constexpr Core kCore{.lanes = 8,
                            .lane_bits = 50,
                            .vector = {{{0.021, 0.48}, {0.028, 0.52}}},
                            .portable = {{{0.22, 2.8}, {0.33, 3.4}}},
                            .most_lane_gcd = 8000,
                            .search = {.families = 0x5fffe,  // N = 1 to 16, and 18.
                                       .power_per_bit = 1.45,
                                       .test_per_bit = 12.5,
                                       .test_setup = 14,
                                       .filter_setup = 10,
                                       .plain_draw = 8,
                                       .rational_draw = 12,
                                       .root_draw = 36,
                                       .root_setup = 12}};

inline constexpr unsigned kSpareBits = 64;
inline constexpr size_t kMostLaneRootBits = 10'000;
inline constexpr double kLeastLaneGcd = 24;

/// Of the CRT sums of one integer.
constexpr size_t record_words(size_t q_bits) { return 6 + (q_bits + 63) / 64; }

/// The transform primes that a root mod q takes.
constexpr size_t residue_primes(size_t q_bits, unsigned lanes) {
  return (10 * (2 * q_bits + 137) / 499 + lanes) / lanes * lanes;
}

// The choice reads these directly. Before changing one, give it today's value here.
static_assert(kMaxGenerator == 499 && kVolcanoPrimes == std::array<uint32_t, 5>{2, 3, 5, 7, 11} &&
              kMinCrtPrime == 257 && kMaxCrtPrime == (uint64_t{1} << 62) - 1);

}  // namespace frozen
}  // namespace cmcrt
