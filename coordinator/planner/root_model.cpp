#include "coordinator/planner/root_model.h"

#include <map>

#include "coordinator/choice/repeatable_math.h"
#include "coordinator/planner/unit_costs.h"
#include "coordinator/roots/graeffe_split.h"
#include "coordinator/roots/root_kernel.h"

namespace cmcrt {
namespace {

// The counts follow the kernels' loops. BM_Root in bench/kernels.cpp sets the figures, by the
// arguments in brackets: the degree, and the bits of q. On another core than the reference, its
// counter should be that of BM_Primes.

// Halves of a product, for each prime.

/// A transform takes kLayer for each value and layer, and kPasses more layers for its other passes
/// (100 and 5000, 256).
constexpr double kLayer = 2.4, kPasses = 3.7;
/// Reducing one coefficient modulo q, and what each prime of the system adds to that (1499, 845).
constexpr double kReduction = 23, kReductionTerm = 0.9;
/// A plain square and its product with the table, for each pair of coefficients (40, 256).
constexpr double kShortPair = 5;

// In other units.

/// In squarings: a gcd for each bit of the degree, and the reciprocal of f (5000, 64).
constexpr double kGcdSquarings = 2.4, kReciprocalSquarings = 4;
/// Seconds to prepare the lanes for one split, and what each prime adds to that (5, 64).
constexpr double kPreparation = 10e-6, kPreparationPerPrime = 2e-6;
/// Seconds of a squaring in which each result waits for the last (5, 256).
constexpr double kLatency = 0.3e-6;
/// Past kMostLaneRootBits, FLINT's squaring takes this many products modulo q for each coefficient,
/// and one more for each bit of the degree, but at most twice the degree (6, 11213).
constexpr double kFlintProducts = 8;
/// A square root, in products modulo q for each bit of q: by a power if q = 3 mod 4, or else by a
/// Lucas sequence (2, 845).
constexpr double kPowerRoot = 1.3, kLucasRoot = 3;

/// A part that is expected to have more roots than this is taken to have just that number.
constexpr uint64_t kMostSpreadMean = 12;
/// With such a mean, larger parts than this have a probability below 10^-6.
constexpr uint64_t kMostSpreadPart = 32;

double transform_halves(size_t values) {
  const auto count = static_cast<double>(values);
  return kLayer * count * (lg(count) + kPasses);
}

class RootModel {
 public:
  RootModel(Backend backend, const Integer& q)
      : lazy_(backend),
        lanes_(lane_count(backend)),
        q_(q),
        q_bits_(bit_length(q)),
        product_(big_product_seconds(q)) {}

  double root(uint64_t n) {
    if (n < 2) return 0;
    if (n == 2) {
      const double products = residue(q_, 4) == 3 ? kPowerRoot : kLucasRoot;
      return products * static_cast<double>(q_bits_) * product_;
    }
    if (const auto known = roots_.find(n); known != roots_.end()) return known->second;
    const uint64_t d = splitting_divisor(q_, n);
    return roots_[n] = n / d > kMostSpreadMean ? split(n, d) + root(mean_part(n, d)) : spread(n, d);
  }

 private:
  /// Of two halves the smaller is kept, which falls short of n / 2 by about 0.4 sqrt(n).
  static uint64_t mean_part(uint64_t n, uint64_t d) {
    const auto degree = static_cast<double>(n);
    return std::lround(degree / static_cast<double>(d) - (d == 2 ? 0.4 * std::sqrt(degree) : 0));
  }

  /// The mean over the binomial law of the part's degree m. With m = 0 or n, the try is repeated.
  double spread(uint64_t n, uint64_t d) {
    const auto degree = static_cast<double>(n), odds = 1 / static_cast<double>(d - 1);
    double chance = two_to(-degree * lg(1 + odds)), success = 0, seconds = split(n, d);
    for (uint64_t m = 1; m < n && m <= kMostSpreadPart; ++m) {
      chance *= odds * static_cast<double>(n + 1 - m) / static_cast<double>(m);
      success += chance;
      seconds += chance * root(std::min(m, n - m));
    }
    return seconds / success;
  }

  /// One try.
  [[nodiscard]] double split(uint64_t n, uint64_t d) const {
    const auto degree = static_cast<double>(n), parts = static_cast<double>(d);
    const double steps = std::max(1.0, static_cast<double>(q_bits_) - lg(parts));
    const double gcd = kGcdSquarings * lg(degree);
    if (q_bits_ > kMostLaneRootBits)
      return (steps + gcd) * degree * std::min(2 * degree, kFlintProducts + lg(degree)) * product_;
    const double preparation = kPreparation + kPreparationPerPrime * primes(power_sum_bits(n));
    if (!graeffe_is_faster(q_, n, d, lanes_)) {
      const double table = n <= kLongestShortPower ? degree / 2 : kReciprocalSquarings;
      return preparation + (table + steps + gcd) * squaring(n);
    }
    const double outside = lazy_.lanes * graeffe_overhead(degree, parts);
    return 2 * preparation + steps * (graeffe_step(n) + squaring(n / d)) +
           (gcd + outside) * squaring(n);
  }

  [[nodiscard]] double squaring(uint64_t n) const {
    const double count = primes(power_sum_bits(n));
    const double reduction = kReduction + kReductionTerm * count;
    // Short polynomials are padded to whole packs.
    const auto degree = static_cast<double>(n), padded = degree + 3;
    const double halves = n <= kLongestShortPower && n <= q_bits_ / 2
                              ? padded * (kShortPair * degree + 2 * reduction)
                              : 4 * transform_halves(truncated_size(2 * n - 1)) +
                                    2 * transform_halves(std::bit_ceil(n)) + 3 * padded * reduction;
    return kLatency + count * halves * lazy_.half;
  }

  [[nodiscard]] double graeffe_step(uint64_t n) const {
    const double count = primes(graeffe_sum_bits(n));
    const double reductions = 2 * static_cast<double>(n) * (kReduction + kReductionTerm * count);
    return count * (6 * transform_halves(truncated_size(n + 1)) + reductions) * lazy_.half;
  }

  [[nodiscard]] double primes(size_t sum_bits) const {
    return static_cast<double>(ResidueBases(q_bits_, sum_bits, lazy_.bits, lanes_).size);
  }

  LazyLanes lazy_;
  unsigned lanes_;
  const Integer& q_;
  size_t q_bits_;
  double product_;                    ///< Seconds for one modulo q.
  std::map<uint64_t, double> roots_;  ///< By degree.
};

}  // namespace

double root_seconds(Backend backend, double degree, const Integer& q) {
  return RootModel(backend, q).root(std::lround(degree));
}

}  // namespace cmcrt
