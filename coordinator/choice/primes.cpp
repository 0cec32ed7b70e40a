#include "coordinator/choice/primes.h"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>
#include <queue>
#include <utility>

#include "common/arith/word.h"
#include "common/error.h"
#include "common/work/strategy.h"
#include "coordinator/choice/repeatable_math.h"

namespace cmcrt {
namespace {

constexpr uint32_t kLargestV = 120;
constexpr uint32_t kSieveLimit = 200;  // Below kMinCrtPrime, so no prime is sieved out.
constexpr uint64_t kBlock = 64;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// A number that survived the sieve, or the first t of a block that is not yet sieved.
struct Entry {
  double rate;  ///< Seconds for each bit; for a block, the least that it is likely to hold.
  uint32_t t;
  uint16_t family;
  bool is_block;

  auto operator<=>(const Entry&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// The candidates with one v.
struct Family {
  uint32_t v;
  double curves;  ///< H(v^2 D) / h.
};

/// Best-first search over all v at once. It sees only its share of the blocks of t.
class Ranking {
 public:
  Ranking(const PrimeProblem& problem, const Share& share, double ceiling)
      : problem_(problem), plan_(problem.plan), stride_(share.count), ceiling_(ceiling) {
    for (const uint32_t ell : primes_up_to(kSieveLimit)) {
      if (ell > 2) sieve_.emplace_back(ell, square_root(signed_residue(plan_.D, ell), ell));
    }
    SeededRandom random(stride_);
    for (uint32_t v = 1; v <= kLargestV; ++v) {
      const double curves = curves_for(v);
      if (curves == 0) continue;
      families_.push_back({v, curves});
      const uint64_t first = (v * plan_.D & 1) != 0 ? 1 : 2;
      const uint64_t offset =
          share.index ? *share.index * kBlock : random.below(kBlock * (stride_ - 1) + 1);
      push_block(first + 2 * offset, families_.size() - 1);
    }
  }

  /// The next cheapest prime; nullopt at the ceiling.
  std::optional<CrtPrime> next(const std::stop_token& stop) {
    while (!queue_.empty()) {
      throw_if_stopped(stop);
      const Entry entry = queue_.top();
      queue_.pop();
      if (entry.is_block) {
        // The bound may have risen since the block was queued.
        if (skip_small(entry.t, entry.family) == entry.t &&
            block_rate(entry.t, entry.family) <= entry.rate) {
          sieve_block(entry.t, entry.family);
          push_block(entry.t + 2 * kBlock * stride_, entry.family);
        } else {
          push_block(entry.t, entry.family);
        }
        continue;
      }
      const CrtPrime prime = candidate(entry.t, entry.family);
      if (!is_prime(prime.p) || (problem_.modulus != 0 && residue(problem_.modulus, prime.p) == 0))
        continue;
      if (plan_.weber_trace != 0 && residue(plan_.weber_trace, prime.p) == 0) continue;
      last_rate_ = entry.rate;
      return prime;
    }
    return std::nullopt;
  }

  [[nodiscard]] double last_rate() const { return last_rate_; }

 private:
  /// 0 for a v that may not be used.
  [[nodiscard]] double curves_for(uint32_t v) const {
    const int64_t D = plan_.D;
    if (plan_.invariant.is_weber() ? v % 4 != 2 || v % 3 == 0
                                   : std::gcd(v, plan_.invariant.level) != 1)
      return 0;
    if ((D & 7) == 1 && v % 2 != 0) return 0;  // p would be even.
    if (std::ranges::any_of(plan_.generators, [v](const Generator& g) { return v % g.ell == 0; }))
      return 0;
    // A small job cannot repay the modular polynomial of a larger volcano.
    const uint32_t largest = D > -10'000'000        ? 3
                             : D > -1'000'000'000   ? 5
                             : D > -100'000'000'000 ? 7
                                                    : 11;
    double curves = 1;
    for (const uint32_t ell : kVolcanoPrimes) {
      if (ell > largest) break;
      double sum = 1;
      for (double level = static_cast<double>(ell) - kronecker(D, ell); v % ell == 0;
           v /= ell, level *= ell)
        sum += level;
      curves *= sum;
    }
    return v == 1 ? curves : 0;
  }

  /// p is past kMaxCrtPrime if it would overflow.
  [[nodiscard]] CrtPrime candidate(uint64_t t, size_t family) const {
    const uint32_t v = families_[family].v;
    const Uint128 p = (Uint128{t} * t + Uint128{v} * v * -plan_.D) / 4;
    return {static_cast<uint64_t>(std::min<Uint128>(p, kMaxCrtPrime + 1)), t, v};
  }

  /// Assumes the best gain from torsion seen so far. Where fixed costs rule, a larger p is better.
  [[nodiscard]] double block_rate(uint64_t t, size_t family) const {
    const double slope = (sieved_ < 64 ? 0 : least_slope_) / families_[family].curves;
    const double fixed = problem_.fixed_seconds + problem_.model.finding(0, families_[family].v);
    auto p = static_cast<double>(std::max(candidate(t, family).p, kMinCrtPrime));
    if (slope == 0) return p * 1e-40;  // Until then, the least p go first.
    const double factor = loss(p) * (problem_.haste ? problem_.haste->slack : 1);
    if (!problem_.haste) p = std::max(p, fixed / slope / lg(p));
    return factor * ((fixed + slope * p) / lg(p));
  }

  [[nodiscard]] double loss(double p) const { return p < fast_limit_ ? 1 : problem_.haste->loss; }

  /// In haste, the primes far below the best size for their v are passed over.
  [[nodiscard]] uint64_t skip_small(uint64_t t, size_t family) const {
    if (!problem_.haste || sieved_ < 64) return t;
    const auto v = static_cast<double>(families_[family].v);
    const double slope = least_slope_ / families_[family].curves;
    const double p = problem_.fixed_seconds / slope / lg(v * v * static_cast<double>(-plan_.D)) / 8;
    const double square = 4 * std::min(p, fast_limit_ / 4) + v * v * static_cast<double>(plan_.D);
    const auto least = static_cast<uint64_t>(std::sqrt(std::max(0.0, square)));
    const uint64_t step = 2 * kBlock * stride_;
    return least <= t ? t : t + (least - t) / step * step;
  }

  void push_block(uint64_t t, size_t family) {
    t = skip_small(t, family);
    if (candidate(t + 2 * kBlock, family).p > kMaxCrtPrime) return;
    const double rate = block_rate(t, family);
    if (rate <= ceiling_)
      queue_.push({rate, static_cast<uint32_t>(t), static_cast<uint16_t>(family), true});
  }

  /// In haste, candidates that agree in what matters most to their search share one price.
  double search_products(const CrtPrime& prime) {
    const auto exact = [&] {
      return best_strategy(plan_.D, plan_.class_number, prime, problem_.model.search_costs())
          .products;
    };
    if (!problem_.haste) return exact();
    uint64_t kind = (prime.v * 288 + prime.t % 288) * 64 + std::bit_width(prime.p);
    for (const uint64_t order : {prime.p + 1 - prime.t, prime.p + 1 + prime.t}) {
      for (const bool divides : {order % 5 == 0, order % 7 == 0, order % 11 == 0, order % 13 == 0})
        kind = 2 * kind + (divides ? 1 : 0);
    }
    const auto p = static_cast<double>(prime.p);
    // The table grows with the work, and forgets where two kinds collide.
    if (slopes_.size() < std::min<uint64_t>(1U << 18, sieved_ + 1))
      slopes_.assign(4 * slopes_.size() + 1, {});
    auto& [held, slope] = slopes_[SeededRandom(kind).below(slopes_.size())];
    if (std::exchange(held, kind) != kind) slope = exact() / p;
    return slope * p;
  }

  void sieve_block(uint64_t first, size_t family) {
    const uint32_t v = families_[family].v;
    uint64_t composite = 0;  // Bit i stands for t = first + 2i.
    for (const auto& [ell, root] : sieve_) {
      if (!root && v % ell != 0) continue;
      const uint32_t t = v * root.value_or(0) % ell;
      const uint32_t offset = ell - static_cast<uint32_t>(first) % ell;
      for (const uint32_t target : {t, ell - t}) {
        for (uint32_t i = (target + offset) * ((ell + 1) / 2) % ell; i < kBlock; i += ell)
          composite |= uint64_t{1} << i;
      }
    }
    for (uint64_t left = ~composite; left != 0; left &= left - 1) {
      const CrtPrime prime =
          candidate(first + 2 * static_cast<uint64_t>(std::countr_zero(left)), family);
      if (prime.p % 2 == 0 || prime.p < kMinCrtPrime) continue;
      if (plan_.invariant.is_weber() && prime.p % 12 != 11) continue;
      const auto p = static_cast<double>(prime.p);
      const double products = search_products(prime);
      least_slope_ =
          std::min(least_slope_, problem_.model.search(products) * families_[family].curves / p);
      ++sieved_;
      if (problem_.fixed_seconds + problem_.model.search(products) >
          ceiling_ * std::bit_width(prime.p))
        continue;
      const double rate =
          loss(p) * ((problem_.fixed_seconds + problem_.model.finding(products, v)) / lg(p));
      if (rate <= ceiling_)
        queue_.push({rate, static_cast<uint32_t>(prime.t), static_cast<uint16_t>(family), false});
    }
  }

  const PrimeProblem& problem_;
  const Plan& plan_;
  uint64_t stride_;
  double ceiling_;
  double fast_limit_ = problem_.haste ? two_to(problem_.haste->fast_bits) : kInfinity;
  std::vector<std::pair<uint32_t, std::optional<uint64_t>>> sieve_;  ///< ell, and a root of D.
  std::vector<Family> families_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
  double least_slope_ = kInfinity;                   ///< Seconds of search for each p / curves.
  std::vector<std::pair<uint64_t, double>> slopes_;  ///< Products for each p, by kind of candidate.
  uint64_t sieved_ = 0;
  double last_rate_ = 0;
};

}  // namespace

Selection select_primes(const PrimeProblem& problem, const Share& share, double ceiling,
                        const std::stop_token& stop, const std::function<void()>& on_prime) {
  Ranking ranking(problem, share, ceiling);
  Selection selection;
  while (selection.bits * static_cast<double>(share.count) < problem.bits) {
    const auto prime = ranking.next(stop);
    if (!prime) break;
    selection.primes.push_back(*prime);
    selection.rates.push_back(static_cast<float>(ranking.last_rate()));
    selection.bits += lg(static_cast<double>(prime->p));
    if (on_prime) on_prime();
  }
  return selection;
}

uint64_t shares_for(const PrimeProblem& problem, unsigned sample_size) {
  const double count = problem.bits / lg(static_cast<double>(1024 - problem.plan.D));
  return 1 + static_cast<uint64_t>(count / sample_size);
}

PrimeEstimate estimate_primes(const PrimeProblem& problem, unsigned sample_size,
                              const std::stop_token& stop) {
  const Selection sample =
      select_primes(problem, {shares_for(problem, sample_size)}, kInfinity, stop);
  double seconds = 0;
  for (const CrtPrime& prime : sample.primes) {
    const Plan& plan = problem.plan;
    const Strategy strategy =
        best_strategy(plan.D, plan.class_number, prime, problem.model.search_costs());
    seconds += problem.model.finding(strategy.products, prime.v);
  }
  const auto count = static_cast<double>(sample.primes.size());
  return {sample.bits / count, seconds / count};
}

}  // namespace cmcrt
