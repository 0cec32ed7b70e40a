// The execution ranks its primes in planner/prime_ranking.cpp. This second ranking is the price of
// tuning that one while this one stays as it is.
#include "coordinator/choice/prime_estimate.h"

#include <algorithm>
#include <limits>
#include <queue>

#include "common/arith/word.h"
#include "coordinator/choice/prime_sieve.h"
#include "coordinator/choice/repeatable_math.h"

namespace cmcrt::frozen {
namespace {

/// Best-first search over all v at once, in one of every `stride` blocks.
class Sample {
 public:
  Sample(const PrimeNeed& need, const CostModel& model, uint64_t stride)
      : need_(need), model_(model), sieve_(need.plan, need.modulus), stride_(stride) {
    SeededRandom random(stride);
    for (size_t s = 0; s < sieve_.series().size(); ++s)
      push_block(
          sieve_.series()[s].first_t + 2 * random.below(PrimeSieve::kBlock * (stride - 1) + 1), s);
  }

  /// The next cheapest prime, if there is one.
  std::optional<CrtPrime> next(const std::stop_token& stop) {
    while (!queue_.empty()) {
      throw_if_stopped(stop);
      const auto [rate, t, series, is_block] = queue_.top();
      queue_.pop();
      if (!is_block) {
        if (CrtPrime prime = sieve_.candidate(t, series); sieve_.serves(prime)) return prime;
      } else if (block_rate(t, series) <= rate) {
        open_block(t, series);
        push_block(t + 2 * PrimeSieve::kBlock * stride_, series);
      } else {
        push_block(t, series);  // Its bound has risen since it was queued.
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] double search_products(const CrtPrime& prime) const {
    return best_strategy(need_.plan.D, need_.plan.class_number, prime, kSearchCosts).products;
  }

 private:
  /// Assumes the best gain from torsion seen so far. Where fixed costs rule, a larger p is better.
  [[nodiscard]] double block_rate(uint64_t t, size_t s) const {
    const PrimeSieve::Series& series = sieve_.series()[s];
    const double slope = (sieved_ < 64 ? 0 : least_slope_) / series.curves;
    const double fixed = need_.fixed_seconds + model_.curve_search(0, series.v);
    auto p = static_cast<double>(std::max(sieve_.candidate(t, s).p, kMinCrtPrime));
    if (slope == 0) return p * 1e-40;  // Until then, the least p go first.
    p = std::max(p, fixed / slope / lg(p));
    return (fixed + slope * p) / lg(p);
  }

  void push_block(uint64_t t, size_t s) {
    if (sieve_.has_block(t, s))
      queue_.push({block_rate(t, s), static_cast<uint32_t>(t), static_cast<uint16_t>(s), true});
  }

  void open_block(uint64_t first, size_t s) {
    for (const CrtPrime& prime : sieve_.survivors(first, s)) {
      const auto p = static_cast<double>(prime.p);
      const double products = search_products(prime);
      least_slope_ =
          std::min(least_slope_, model_.search(products) * sieve_.series()[s].curves / p);
      ++sieved_;
      queue_.push({(need_.fixed_seconds + model_.curve_search(products, prime.v)) / lg(p),
                   static_cast<uint32_t>(prime.t), static_cast<uint16_t>(s), false});
    }
  }

  const PrimeNeed& need_;
  const CostModel& model_;
  PrimeSieve sieve_;
  uint64_t stride_;
  std::priority_queue<RatedCandidate, std::vector<RatedCandidate>, std::greater<>> queue_;
  /// Seconds of search for each p / curves.
  double least_slope_ = std::numeric_limits<double>::infinity();
  uint64_t sieved_ = 0;
};

}  // namespace

PrimeEstimate estimate_primes(const PrimeNeed& need, const CostModel& model, unsigned sample_size,
                              const std::stop_token& stop) {
  const double all = need.bits / lg(static_cast<double>(1024 - need.plan.D));
  const uint64_t stride = 1 + static_cast<uint64_t>(all / sample_size);
  Sample sample(need, model, stride);
  double bits = 0, seconds = 0, count = 0;
  for (; bits * static_cast<double>(stride) < need.bits; ++count) {
    const std::optional<CrtPrime> prime = sample.next(stop);
    if (!prime) break;
    bits += lg(static_cast<double>(prime->p));
    seconds += model.curve_search(sample.search_products(*prime), prime->v);
  }
  return {bits / count, seconds / count};
}

}  // namespace cmcrt::frozen
