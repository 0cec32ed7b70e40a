// How best to search for a curve of trace t or -t modulo a CRT prime, and what it will cost. The
// planner ranks primes by this, and workers follow it.
//
// Curves are drawn from X_1(N), for an N that divides the order (Sutherland, arXiv 0903.2785,
// section 3). Before the costly test of the order, one power of the discriminant filters them:
// its character of order 12 is fixed by Frobenius modulo 12.
#pragma once

#include <array>
#include <cstdint>

#include "common/work/task.h"

namespace cmcrt {

/// The N for which curves with a point of order N can be drawn.
inline constexpr std::array<uint8_t, 17> kTorsionFamilies{1,  2,  3,  4,  5,  6,  7,  8, 9,
                                                          10, 11, 12, 13, 14, 15, 16, 18};

/// Whether X_1(N) has positive genus, so that a point on it costs a square root.
constexpr bool needs_square_root(unsigned N) { return N == 11 || N > 12; }

/// What the discriminant must be modulo squares, or modulo fourth powers when p = 1 mod 4.
enum class TwoFilter : uint8_t { kNone, kSquare, kNonSquare, kFourthPower, kSquareOnly };
/// What it must be modulo cubes, when p = 1 mod 3.
enum class ThreeFilter : uint8_t { kNone, kCube, kNonCube };

struct Strategy {
  int64_t trace = 0;    ///< t or -t: the curves sought have p + 1 - trace points.
  uint8_t torsion = 1;  ///< N; those that need a square root also need p != 1 mod 8.
  TwoFilter two = TwoFilter::kNone;
  ThreeFilter three = ThreeFilter::kNone;
  double draws = 0;     ///< The expected number of curves drawn.
  double products = 0;  ///< The expected work, in products modulo p.
};

/// What a search may use, and what its steps cost in products modulo p.
struct SearchCosts {
  uint32_t families;  ///< Bit N is set for each N of kTorsionFamilies that may be used.
  double power_per_bit, test_per_bit, test_setup, filter_setup;
  /// A curve from X_1(N): for N <= 2; for genus 0, with N more; and else, with each square root.
  double plain_draw, rational_draw, root_draw, root_setup;
};

/// Set by BM_CurveSearch in bench/kernels.cpp.
inline constexpr SearchCosts kSearchCosts{UINT32_MAX, 1.45, 12.5, 14, 10, 8, 12, 36, 12};

/// Requires that v has only kVolcanoPrimes. h is the class number of D.
Strategy best_strategy(int64_t D, uint64_t h, const CrtPrime& prime,
                       const SearchCosts& costs = kSearchCosts);

}  // namespace cmcrt
