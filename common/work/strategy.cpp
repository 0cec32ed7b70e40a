#include "common/work/strategy.h"

#include <algorithm>
#include <bit>
#include <limits>

#include "common/arith/word.h"

namespace cmcrt {
namespace {

constexpr std::array<double, 5> kTwoPassRates{1, 0.5, 0.5, 0.25, 0.25};
constexpr std::array<double, 3> kThreePassRates{1, 1.0 / 3, 2.0 / 3};

/// At one prime ell: over the levels of the volcano, the number of pairs of a curve and a point of
/// order ell^k, divided by h. Entry [k][filter] counts the curves that pass the filter.
using Counts = std::array<std::array<float, 5>, 5>;

/// One level of the ell-volcano, where the ell-part of the group is Z/ell^low x Z/ell^(total-low).
struct Level {
  unsigned low, total;
  unsigned height;  ///< Above the floor.
};

template <unsigned kEll>
float points_of_order(const Level& level, unsigned k) {
  const auto killed = [&](unsigned e) {
    float count = 1;
    for (unsigned i = std::min(e, level.low) + std::min(e, level.total - level.low); i > 0; --i) {
      count *= kEll;
    }
    return count;
  };
  return k == 0 ? 1 : killed(k) - killed(k - 1);
}

/// The filters that every curve of the level passes, as bits.
template <unsigned kEll>
unsigned filters_passed(const Level& level, uint64_t p, int64_t trace) {
  const auto bit = [](auto filter) { return 1U << static_cast<unsigned>(filter); };
  if (kEll == 3 && p % 3 == 1) {
    // The discriminant is a cube when Frobenius has order 1 or 2 in PSL_2(F_3).
    return 1 | bit(trace % 3 == 0 || level.height > 0 ? ThreeFilter::kCube : ThreeFilter::kNonCube);
  }
  if (kEll != 2) return 1;
  // It is a square when Frobenius permutes the points of order 2 evenly.
  const bool odd = trace % 2 != 0;
  if (!odd && level.height == 0) return 1 | bit(TwoFilter::kNonSquare);
  if (p % 4 != 1) return 1 | bit(TwoFilter::kSquare);
  // It is a fourth power when Frobenius is a product of commutators in SL_2(Z/4).
  const bool fourth = odd ? (trace & 3) == 3 : (level.height == 1) == (level.total == 2);
  return 1 | bit(TwoFilter::kSquare) |
         bit(fourth ? TwoFilter::kFourthPower : TwoFilter::kSquareOnly);
}

template <unsigned kEll, unsigned kMaxExponent>
Counts count_curves(int64_t D, const CrtPrime& prime, int64_t trace) {
  Counts counts{};
  const unsigned total = valuation(prime.p + 1 - trace, kEll);
  const unsigned depth = valuation(prime.v, kEll);
  float curves = 1;
  for (unsigned i = 0; i <= depth; ++i) {
    Level level{0, total, depth - i};
    if (level.height > 0) {
      // Frobenius - 1 = c + v' w, where Z[w] has discriminant D' and v'^2 D' = v^2 D.
      const int64_t c = (trace - 2 - (kEll == 2 && i > 0 ? 0 : prime.v * (D & 1))) / 2;
      level.low = c == 0 ? level.height : std::min(level.height, valuation(std::abs(c), kEll));
    }
    const unsigned passed = filters_passed<kEll>(level, prime.p, trace);
    for (unsigned k = 0; k <= std::min(kMaxExponent, total); ++k) {
      const float pairs = curves * points_of_order<kEll>(level, k);
      for (unsigned bits = passed; bits != 0; bits &= bits - 1) {
        counts[k][std::countr_zero(bits)] += pairs;
      }
    }
    if (i < depth) curves *= static_cast<float>(i == 0 ? int{kEll} - kronecker(D, kEll) : kEll);
  }
  return counts;
}

/// The counts for no point and for a point of order ell, at a prime that has no filter.
template <unsigned kEll>
std::array<float, 2> count_unfiltered(int64_t D, const CrtPrime& prime, int64_t trace) {
  if (prime.v % kEll != 0) return {1, (prime.p + 1 - trace) % kEll == 0 ? kEll - 1.0F : 0};
  const Counts counts = count_curves<kEll, 1>(D, prime, trace);
  return {counts[0][0], counts[1][0]};
}

double draw_cost(unsigned N, double power, const SearchCosts& costs) {
  if (!needs_square_root(N)) return N <= 2 ? costs.plain_draw : costs.rational_draw + N;
  // Half the abscissae have a root. In genus 1 its two signs give different curves.
  return costs.root_draw + (N == 11 || N == 14 || N == 15 ? 1 : 2) * (power + costs.root_setup);
}

}  // namespace

Strategy best_strategy(int64_t D, uint64_t h, const CrtPrime& prime, const SearchCosts& costs) {
  CMCRT_REQUIRE(h >= 1 && has_only_volcano_primes(prime.v));
  const auto bits = static_cast<double>(std::bit_width(prime.p));
  const double power = costs.power_per_bit * bits;
  const double test = costs.test_setup + power + costs.test_per_bit * bits;
  // A drawn curve is a given pair of a curve and a point, up to sign, with probability 1/p.
  const double scale = 2 * static_cast<double>(prime.p) / static_cast<double>(h);
  Strategy best;
  best.products = std::numeric_limits<double>::infinity();
  for (const int64_t trace : {static_cast<int64_t>(prime.t), -static_cast<int64_t>(prime.t)}) {
    const Counts at2 = count_curves<2, 4>(D, prime, trace);
    const Counts at3 = count_curves<3, 2>(D, prime, trace);
    const auto at5 = count_unfiltered<5>(D, prime, trace);
    const auto at7 = count_unfiltered<7>(D, prime, trace);
    const auto at11 = count_unfiltered<11>(D, prime, trace);
    const auto at13 = count_unfiltered<13>(D, prime, trace);
    for (const unsigned N : kTorsionFamilies) {
      const auto& twos = at2[std::countr_zero(N)];
      const auto& threes = at3[N % 9 == 0 ? 2 : N % 3 == 0 ? 1 : 0];
      const double others = at5[N % 5 == 0 ? 1 : 0] * at7[N % 7 == 0 ? 1 : 0] *
                            at11[N == 11 ? 1 : 0] * at13[N == 13 ? 1 : 0];
      if (twos[0] * threes[0] * others == 0 || (costs.families >> N & 1) == 0) continue;
      if (needs_square_root(N) && prime.p % 8 == 1) continue;
      for (size_t two = 0; two < kTwoPassRates.size(); ++two) {
        for (size_t three = 0; three < kThreePassRates.size() && twos[two] != 0; ++three) {
          if (threes[three] == 0) continue;
          const double draws = scale / (twos[two] * threes[three] * others);
          const double products = draws * (draw_cost(N, power, costs) +
                                           (two + three > 0 ? costs.filter_setup + power : 0) +
                                           kTwoPassRates[two] * kThreePassRates[three] * test);
          if (products >= best.products) continue;
          best = {trace,
                  static_cast<uint8_t>(N),
                  static_cast<TwoFilter>(two),
                  static_cast<ThreeFilter>(three),
                  draws,
                  products};
        }
      }
    }
  }
  return best;
}

}  // namespace cmcrt
