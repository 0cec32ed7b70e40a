#include "coordinator/planner/lifting.h"

#include <algorithm>
#include <limits>

#include "common/arith/word.h"
#include "common/work/lift.h"
#include "coordinator/choice/presentation.h"
#include "coordinator/planner/power_model.h"
#include "coordinator/planner/serial_model.h"
#include "coordinator/planner/unit_costs.h"
#include "coordinator/planner/walk_model.h"

namespace cmcrt {
namespace {

/// How many of the least primes are tried, beside the generators of the enumeration.
constexpr size_t kCandidates = 4;
/// Ways to lift are compared at this power, or the greatest that they allow.
constexpr uint32_t kTypicalPower = 8;

bool suits(const Plan& plan, uint32_t ell) {
  return can_lift(plan.D, plan.invariant, ell) &&
         lift_terms(plan.invariant, ell, 3) <= kMostLiftTerms;
}

bool has_norm(std::span<const Generator> generators, uint32_t ell) {
  return std::ranges::count(generators, ell, &Generator::ell) != 0;
}

class LiftSearch {
 public:
  LiftSearch(const GaloisGroup& galois, Plan plan, double passes)
      : plan_(std::move(plan)), group_(galois.group()), passes_(passes) {
    for (uint32_t ell = 2; ell <= kMaxGenerator && can_lift(plan_.D, plan_.invariant, ell); ++ell) {
      const bool is_wanted = candidates_.size() < kCandidates || has_norm(plan_.generators, ell);
      if (!is_wanted || !is_prime(ell) || !has_modular_polynomial(plan_.invariant, ell) ||
          !suits(plan_, ell))
        continue;
      if (const auto element = galois.prime_element(ell); element && group_.code(*element) != 0)
        candidates_.push_back({ell, *element, 1});
    }
  }

  Lift run() && {
    for (const Generator& first : candidates_) {
      if (!is_split(first)) continue;
      const std::vector<Generator> generators = completed(first);
      if (generators.empty()) continue;
      consider(generators, {{first, generators.front().steps}});
      for (const Generator& other : candidates_) {
        if (other.ell != first.ell && is_split(other)) consider_loops(generators, other);
      }
    }
    best_.power = 1;
    return std::move(best_);
  }

 private:
  [[nodiscard]] bool is_split(const Generator& g) const { return kronecker(plan_.D, g.ell) > 0; }

  /// With the least primes that enlarge the span; empty if they do not make it the group.
  [[nodiscard]] std::vector<Generator> completed(const Generator& first) const {
    std::vector<Generator> generators;
    std::vector<Element> elements;
    uint64_t span = 1;
    const auto add = [&](Generator next) {
      elements.push_back(next.element);
      next.steps = group_.span_order(elements) / span;
      span *= next.steps;
      if (next.steps > 1) generators.push_back(std::move(next));
    };
    add(first);
    for (size_t i = 0; i < candidates_.size() && span < group_.order(); ++i) add(candidates_[i]);
    return span == group_.order() ? generators : std::vector<Generator>();
  }

  /// The cheapest relation between the first generator and another is one that Euclid's algorithm
  /// meets.
  void consider_loops(const std::vector<Generator>& generators, const Generator& other) {
    const Generator& first = generators.front();
    plan_.lift = {kTypicalPower, {first}, {0}};
    const PowerModel prices = model();
    const double each_x = prices.loop_step(first.ell), each_y = prices.loop_step(other.ell);
    const auto price = [&](const PairRelation& r) {
      return each_x * static_cast<double>(r.x) + each_y * static_cast<double>(std::abs(r.y));
    };
    auto [before, relation] = relation_basis(group_, first.element, other.element);
    PairRelation best = relation;
    while (relation.x > 0) {
      const int64_t k = before.x / relation.x;
      before = std::exchange(relation, {before.x - k * relation.x, before.y - k * relation.y});
      if (price(relation) < price(best)) best = relation;
    }
    consider(generators, {{first, best.x}, {other, best.y}});
  }

  /// The loop is so many steps along each of those.
  void consider(const std::vector<Generator>& generators,
                const std::vector<std::pair<Generator, int64_t>>& loop) {
    Lift& lift = plan_.lift = {1, generators, std::vector<uint32_t>(generators.size())};
    for (const auto& [generator, steps] : loop) {
      if (!has_norm(lift.generators, generator.ell)) {
        lift.generators.push_back(generator);
        lift.loop.push_back(0);
      }
      const auto place = std::ranges::find(lift.generators, generator.ell, &Generator::ell);
      place->element = group_.multiple(generator.element, steps < 0 ? -1 : 1);
      lift.loop[place - lift.generators.begin()] = std::abs(steps);
    }
    lift.power = std::min(kTypicalPower, most_power(plan_, 1));
    double seconds = passes_ * model().pass() * kTypicalPower / lift.power;
    for (const Generator& generator : lift.generators)
      seconds += has_norm(plan_.generators, generator.ell)
                     ? 0
                     : relation_seconds(kPricedBackend, plan_.invariant, generator.ell);
    if (seconds >= best_seconds_) return;
    best_seconds_ = seconds;
    best_ = lift;
  }

  [[nodiscard]] PowerModel model() const {
    return {kPricedBackend, least_prime_bits(plan_.D), plan_};
  }

  Plan plan_;  ///< With the lift in hand.
  const AbelianGroup& group_;
  double passes_;
  std::vector<Generator> candidates_;
  Lift best_;
  double best_seconds_ = std::numeric_limits<double>::infinity();
};

}  // namespace

Lift choose_lift(const GaloisGroup& galois, Plan plan, double passes) {
  if (plan.generators.empty()) return {};
  if (plan.knows_classes()) return LiftSearch(galois, std::move(plan), passes).run();
  const Generator& first = plan.generators.front();
  if (!suits(plan, first.ell) || kronecker(plan.D, first.ell) <= 0) return {};
  std::vector<uint32_t> loop(plan.generators.size());
  loop.front() = first.steps;
  return {1, plan.generators, loop};
}

uint32_t most_power(const Plan& plan, unsigned prime_bits) {
  const std::vector<Generator>& generators = plan.lift.generators;
  uint32_t power = generators.empty() ? 1 : std::min(kMaxPower, kMaxModulusBits / prime_bits);
  for (size_t g = 0; g < generators.size() && (g == 0 || plan.knows_classes()); ++g) {
    while (power > 1 && lift_terms(plan.invariant, generators[g].ell, power + 1) > kMostLiftTerms)
      --power;
  }
  return power;
}

}  // namespace cmcrt
