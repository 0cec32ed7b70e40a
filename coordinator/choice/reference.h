// FROZEN: the invariants that the choice knows, and the figures by which it prices its options.
//
// They describe the program of commit 22617a0 on one core with AVX-512 IFMA. Another invariant or
// other figures would give other choices, and so other curves. The execution has figures of its
// own, in coordinator/planner/.
#pragma once

#include <array>

#include "common/work/strategy.h"

namespace cmcrt::frozen {

/// The N of the T_N, in the order in which ties are broken. Weber's f comes after them.
inline constexpr std::array<uint32_t, 44> kLevels{
    1,  2,  3,  5,  6,  7,  10, 11, 13, 14, 15, 17, 19, 21, 22, 23, 26, 29, 30, 31,  33,  34,
    35, 38, 39, 41, 42, 46, 47, 51, 55, 59, 62, 66, 69, 70, 71, 78, 87, 94, 95, 105, 110, 119};

/// Nanoseconds for one lane: of half a product when the multipliers are kept full, and of a whole
/// reduced product when each waits for the last.
struct ProductTime {
  double half, chained;
};

inline constexpr unsigned kLanes = 8;
inline constexpr double kLaneBits = 50;  ///< Primes of this size or more are done one at a time.
// Each for primes that leave room for unreduced sums, and then for those that do not.
inline constexpr std::array<ProductTime, 2> kOnLanes{{{0.021, 0.48}, {0.028, 0.52}}};
inline constexpr std::array<ProductTime, 2> kOnWords{{{0.22, 2.8}, {0.33, 3.4}}};

inline constexpr SearchCosts kSearchCosts{.families = 0x5fffe,  // N = 1 to 16, and 18.
                                          .power_per_bit = 1.45,
                                          .test_per_bit = 12.5,
                                          .test_setup = 14,
                                          .filter_setup = 10,
                                          .plain_draw = 8,
                                          .rational_draw = 12,
                                          .root_draw = 36,
                                          .root_setup = 12};

inline constexpr unsigned kSpareBits = 64;
inline constexpr size_t kMostLaneRootBits = 10'000;
/// The degrees of a gcd mod q that runs on lanes.
inline constexpr double kLeastLaneGcd = 24, kMostLaneGcd = 8000;

/// Of the CRT sums of one integer.
constexpr size_t record_words(size_t q_bits) { return 6 + (q_bits + 63) / 64; }

/// The transform primes that a root mod q takes.
constexpr size_t residue_primes(size_t q_bits) {
  return (10 * (2 * q_bits + 137) / 499 + kLanes) / kLanes * kLanes;
}

// The choice reads these directly. Before changing one, give it today's value here.
static_assert(kMaxGenerator == 499 && kVolcanoPrimes == std::array<uint32_t, 5>{2, 3, 5, 7, 11} &&
              kMinCrtPrime == 257 && kMaxCrtPrime == (uint64_t{1} << 62) - 1);

}  // namespace cmcrt::frozen
