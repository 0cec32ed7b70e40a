#include "coordinator/planner/prime_ranking.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <functional>
#include <limits>
#include <mutex>
#include <optional>
#include <queue>
#include <utility>

#include "common/arith/word.h"
#include "common/work/strategy.h"
#include "common/work/team.h"
#include "coordinator/choice/prime_sieve.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/planner/unit_costs.h"

namespace cmcrt {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
/// The least slope is trusted once this many candidates have been priced.
constexpr uint64_t kFirstCandidates = 64;
constexpr unsigned kSlices = 8;
constexpr uint64_t kPrimesBetweenReports = 2048;

/// One of `count` equal slices of the candidates.
struct Slice {
  uint64_t count = 1;
  std::optional<uint64_t> index{};  ///< Without one, it is a sample.
};

struct Selection {
  std::vector<CrtPrime> primes;  ///< Cheapest first.
  std::vector<float> rates;      ///< Their seconds for each bit.
  double bits = 0;
};

/// Best-first search over all v at once. It sees only its slice of the blocks of t.
class Ranking {
 public:
  Ranking(const PrimeProblem& problem, const Slice& slice, double ceiling)
      : problem_(problem),
        plan_(problem.plan),
        sieve_(problem.plan, problem.modulus),
        step_(2 * PrimeSieve::kBlock * slice.count),
        ceiling_(ceiling) {
    SeededRandom random(slice.count);
    for (size_t s = 0; s < sieve_.series().size(); ++s) {
      const uint64_t offset = slice.index
                                  ? *slice.index * PrimeSieve::kBlock
                                  : random.below(PrimeSieve::kBlock * (slice.count - 1) + 1);
      push_block(sieve_.series()[s].first_t + 2 * offset, s);
    }
  }

  /// Adds the next cheapest prime; false at the ceiling.
  bool extend(Selection& selection, const std::stop_token& stop) {
    while (!queue_.empty()) {
      throw_if_stopped(stop);
      const auto [rate, t, series, is_block] = queue_.top();
      queue_.pop();
      if (is_block) {
        // The bound may have risen since the block was queued.
        const bool is_due = skip_small(t, series) == t && block_rate(t, series) <= rate;
        if (is_due) open_block(t, series);
        push_block(is_due ? t + step_ : t, series);
      } else if (CrtPrime prime = sieve_.candidate(t, series); sieve_.serves(prime)) {
        selection.bits += lg(static_cast<double>(prime.p));
        selection.primes.push_back(std::move(prime));
        selection.rates.push_back(static_cast<float>(rate));
        return true;
      }
    }
    return false;
  }

 private:
  /// Assumes the best gain from torsion seen so far.
  [[nodiscard]] double block_rate(uint64_t t, size_t s) const {
    const PrimeSieve::Series& series = sieve_.series()[s];
    const auto p = static_cast<double>(std::max(sieve_.candidate(t, s).p, kMinCrtPrime));
    if (sieved_ < kFirstCandidates) return p * 1e-40;  // Until then, the least p go first.
    const double fixed = problem_.fixed_seconds + problem_.model.curve_search(0, series.v);
    return loss(p) * problem_.slack * ((fixed + least_slope_ / series.curves * p) / lg(p));
  }

  [[nodiscard]] double loss(double p) const { return p < fast_limit_ ? 1 : kPortableLoss; }

  /// The primes far below the best size for their v are passed over.
  [[nodiscard]] uint64_t skip_small(uint64_t t, size_t s) const {
    if (sieved_ < kFirstCandidates) return t;
    const auto v = static_cast<double>(sieve_.series()[s].v);
    const double slope = least_slope_ / sieve_.series()[s].curves;
    const double p = problem_.fixed_seconds / slope / lg(v * v * static_cast<double>(-plan_.D)) / 8;
    const double square = 4 * std::min(p, fast_limit_ / 4) + v * v * static_cast<double>(plan_.D);
    const auto least = static_cast<uint64_t>(std::sqrt(std::max(0.0, square)));
    return least <= t ? t : t + (least - t) / step_ * step_;
  }

  void push_block(uint64_t t, size_t s) {
    t = skip_small(t, s);
    if (!sieve_.has_block(t, s)) return;
    const double rate = block_rate(t, s);
    if (rate <= ceiling_)
      queue_.push({rate, static_cast<uint32_t>(t), static_cast<uint16_t>(s), true});
  }

  /// Candidates that agree in what matters most to their search share one price.
  double search_products(const CrtPrime& prime) {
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
    if (std::exchange(held, kind) != kind)
      slope = best_strategy(plan_.D, plan_.class_number, prime).products / p;
    return slope * p;
  }

  void open_block(uint64_t first, size_t s) {
    const WalkModel& model = problem_.model;
    for (const CrtPrime& prime : sieve_.survivors(first, s)) {
      const auto p = static_cast<double>(prime.p);
      const double products = search_products(prime);
      least_slope_ = std::min(least_slope_, model.search(products) * sieve_.series()[s].curves / p);
      ++sieved_;
      if (problem_.fixed_seconds + model.search(products) > ceiling_ * std::bit_width(prime.p))
        continue;
      const double rate =
          loss(p) * ((problem_.fixed_seconds + model.curve_search(products, prime.v)) / lg(p));
      if (rate <= ceiling_)
        queue_.push({rate, static_cast<uint32_t>(prime.t), static_cast<uint16_t>(s), false});
    }
  }

  const PrimeProblem& problem_;
  const Plan& plan_;
  PrimeSieve sieve_;
  uint64_t step_;  ///< From the first t of a block to that of the slice's next.
  double ceiling_;
  double fast_limit_ = two_to(traits_of(kPricedBackend).prime_bits);
  std::priority_queue<RatedCandidate, std::vector<RatedCandidate>, std::greater<>> queue_;
  double least_slope_ = kInfinity;                   ///< Seconds of search for each p / curves.
  std::vector<std::pair<uint64_t, double>> slopes_;  ///< Products for each p, by kind of candidate.
  uint64_t sieved_ = 0;
};

/// The cheapest primes of the slice, up to at least its part of the product unless none are left
/// below the ceiling. Calls `on_prime`, if it is set, for each.
Selection select_primes(const PrimeProblem& problem, const Slice& slice, double ceiling,
                        const std::stop_token& stop, const std::function<void()>& on_prime = {}) {
  Ranking ranking(problem, slice, ceiling);
  Selection selection;
  while (selection.bits * static_cast<double>(slice.count) < problem.bits &&
         ranking.extend(selection, stop)) {
    if (on_prime) on_prime();
  }
  return selection;
}

Selection select_whole(const PrimeProblem& problem, const Slice& slice, double ceiling,
                       const std::stop_token& stop, const std::function<void()>& on_prime = {}) {
  for (const double limit : {ceiling, kInfinity}) {
    Selection selection = select_primes(problem, slice, limit, stop, on_prime);
    if (selection.bits * static_cast<double>(slice.count) >= problem.bits) return selection;
  }
  throw std::logic_error("there are too few CRT primes");
}

std::vector<CrtPrime> merged(const std::vector<Selection>& slices) {
  std::vector<std::pair<float, const CrtPrime*>> all;
  for (const Selection& slice : slices) {
    for (size_t i = 0; i < slice.primes.size(); ++i)
      all.emplace_back(slice.rates[i], &slice.primes[i]);
  }
  std::ranges::stable_sort(all, {}, [](const auto& entry) { return entry.first; });
  std::vector<CrtPrime> primes;
  primes.reserve(all.size());
  for (const auto& [rate, prime] : all) primes.push_back(*prime);
  return primes;
}

/// How many slices leave about that many primes in each.
uint64_t slices_for(const PrimeProblem& problem, unsigned sample_size) {
  const double count = problem.bits / lg(static_cast<double>(1024 - problem.plan.D));
  return 1 + static_cast<uint64_t>(count / sample_size);
}

}  // namespace

std::vector<CrtPrime> choose_primes(const PrimeProblem& problem, const RunOptions& options) {
  const uint64_t stride = slices_for(problem, 500);
  if (stride < 16) return select_whole(problem, {}, kInfinity, options.stop).primes;
  // A sample shows which candidates are too dear to keep, which bounds the memory.
  const Selection sample = select_whole(problem, {stride}, kInfinity, options.stop);
  const double ceiling = 1.05 * std::ranges::max(sample.rates);
  const uint64_t expected = stride * sample.primes.size();

  std::mutex mutex;
  std::atomic<uint64_t> found = 0;
  const auto on_prime = [&] {
    if (++found % kPrimesBetweenReports != 0 || !options.on_progress) return;
    const std::lock_guard lock(mutex);
    options.on_progress({"planning", std::min(found.load(), expected), expected});
  };
  std::vector<Selection> slices(kSlices);
  std::exception_ptr error;
  std::atomic<unsigned> next = 0;
  Team(std::clamp(options.threads, 1U, kSlices)).run([&](unsigned /*part*/) {
    try {
      for (unsigned i = next++; i < kSlices; i = next++)
        slices[i] = select_whole(problem, {kSlices, i}, ceiling, options.stop, on_prime);
    } catch (...) {
      next = kSlices;
      const std::lock_guard lock(mutex);
      error = std::current_exception();
    }
  });
  if (error) std::rethrow_exception(error);
  return merged(slices);
}

TypicalPrime typical_prime(const PrimeProblem& problem, unsigned sample_size,
                           const std::stop_token& stop) {
  const Selection sample =
      select_primes(problem, {slices_for(problem, sample_size)}, kInfinity, stop);
  const Plan& plan = problem.plan;
  double seconds = 0;
  for (const CrtPrime& prime : sample.primes)
    seconds += problem.model.curve_search(best_strategy(plan.D, plan.class_number, prime).products,
                                          prime.v);
  const auto count = static_cast<double>(sample.primes.size());
  return {sample.bits / count, seconds / count};
}

}  // namespace cmcrt
