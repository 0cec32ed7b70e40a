#include "coordinator/planner/planner.h"

#include <algorithm>
#include <bit>
#include <limits>

#include "common/work/lift.h"
#include "coordinator/choice/choice.h"
#include "coordinator/choice/presentation.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/planner/cores.h"
#include "coordinator/planner/lifting.h"
#include "coordinator/planner/power_model.h"
#include "coordinator/planner/prime_list.h"
#include "coordinator/planner/serial_model.h"

namespace cmcrt {
namespace {

constexpr Core kCore = core_of(kPricedBackend);

/// Stage 2 streams its orbits if all of them would take a thread more than this.
constexpr uint64_t kMostHeldBytes = 1'100'000'000;
/// No power is taken that makes a thread hold more than this, and a half more than it would
/// without.
constexpr uint64_t kMostThreadBytes = 1'500'000'000;

/// Finds the power and the primes.
class PrimePlanner {
 public:
  PrimePlanner(const Choice& choice, const Integer& q, const RunOptions& options)
      : schedule_{choice.plan, choice.height_bits, {}, 0},
        plan_(schedule_.plan),
        q_(q),
        options_(options),
        model_(kCore, least_prime_bits(plan_.D), plan_.invariant),
        estimate_{least_prime_bits(plan_.D), 0} {}

  /// Enough primes for the bound, the spare bits, and the loss of any one of them.
  /// The plans are ways to carry out the choice, whose lifts have their generators.
  Schedule run(std::vector<Plan> plans) && {
    choose_way(std::move(plans));
    std::vector<CrtPrime>& primes = schedule_.primes;
    for (bool fits = false; !fits;) {
      primes = choose_primes(problem(), options_);
      const uint32_t most =
          most_power(plan_, std::bit_width(std::ranges::max(primes, {}, &CrtPrime::p).p));
      fits = plan_.lift.power <= most;
      if (!fits) set_power(most);
    }
    schedule_.first_stage_primes = plan_.split == 0 ? 0 : count_for(bits_of(0));
    primes.resize(count_for(std::max(bits_of(0), bits_of(1))));
    return std::move(schedule_);
  }

 private:
  [[nodiscard]] double bits_of(size_t stage) const {
    return schedule_.height_bits.at(stage) + kSpareBits + 1;
  }

  [[nodiscard]] PowerModel power_model() const { return {kCore, estimate_.bits, plan_}; }
  [[nodiscard]] PhaseSeconds each_prime(size_t stage) const {
    PhaseSeconds cost = power_model().stage(stage == 0 ? Stage::kOrbitTraces : Stage::kOrbitRows,
                                            q_ == 0 ? 0 : bit_length(q_));
    cost[Phase::kGrid] = enumeration_;
    return cost;
  }

  [[nodiscard]] PrimeProblem problem() const {
    const double most = std::max(bits_of(0), bits_of(1));
    // Long products cost more as p grows, so a larger p spares only a part of them.
    const PhaseSeconds second = each_prime(1);
    const double fixed = second.total() -
                         second[Phase::kProducts] * (plan_.tower.back() > 200 ? 0.75 : 0.2) +
                         (plan_.split > 0 ? each_prime(0).total() * bits_of(0) / most : 0);
    const double bits = most / plan_.lift.power + 62;
    // A short job cannot repay a long search for its primes.
    const double slack = 1 + std::min(0.2, 0.04 / std::sqrt(fixed * bits / estimate_.bits));
    return {plan_, q_, model_, fixed, bits, slack};
  }

  [[nodiscard]] size_t count_for(double bits) const {
    double total = 0, largest = 0;
    size_t count = 0;
    for (; total - largest < bits && count < schedule_.primes.size(); ++count) {
      const double size = plan_.lift.power * lg(static_cast<double>(schedule_.primes[count].p));
      total += size;
      largest = std::max(largest, size);
    }
    return count;
  }

  void set_power(uint32_t k) {
    plan_.lift.power = k;
    plan_.lift.streams = k > 1 && plan_.orbit_count() > 1 &&
                         8 * kCore.lanes * (k + 1) * plan_.degree() > kMostHeldBytes;
  }

  /// The mean of the processor time on one thread and on two. Lanes cost the same if they are
  /// empty.
  [[nodiscard]] double seconds() const {
    double total = 0;
    for (size_t stage = plan_.split > 0 ? 0 : 1; stage < 2; ++stage) {
      const double primes = std::ceil(bits_of(stage) / (plan_.lift.power * estimate_.bits) + 1.2);
      const double batches = std::ceil(primes / kCore.lanes);
      const PhaseSeconds cost = each_prime(stage);
      const double alone = cost[Phase::kCrt] + (stage == 1 ? estimate_.finding : 0);
      const double sum =
          primes * alone + batches * kCore.lanes * (cost.total() - cost[Phase::kCrt]);
      // A second thread matters to a job that takes a good part of a second.
      const double idle = std::fmod(batches, 2) / batches * std::min(0.7, 3 * sum);
      total += sum * (1 + idle);
    }
    return total + preparation_seconds(kPricedBackend, plan_) +
           fresh_memory_seconds(power_model().thread_bytes());
  }

  void adopt(Plan plan) {
    plan_ = std::move(plan);
    enumeration_ = model_.enumeration(plan_.generators, plan_.tile).total();
  }

  void choose_way(std::vector<Plan> plans) {
    Plan best;
    double least = std::numeric_limits<double>::infinity();
    for (Plan& plan : plans) {
      adopt(std::move(plan));
      const uint32_t most = most_power(plan_, static_cast<unsigned>(estimate_.bits));
      if (estimate_.finding == 0 && (most > 1 || plans.size() > 1)) {
        set_power(std::min(most, 6U));
        const PrimeProblem sampled = problem();
        estimate_ = typical_prime(sampled, sampled.bits > 20'000 ? 100 : 12, options_.stop);
      }
      set_power(1);
      const uint64_t allowed = std::max(kMostThreadBytes, power_model().thread_bytes() * 3 / 2);
      for (uint32_t k = 1; k <= most; ++k) {
        set_power(k);
        if (power_model().thread_bytes() > allowed) continue;
        if (const double total = seconds(); total < least) least = total, best = plan_;
      }
    }
    adopt(std::move(best));
  }

  Schedule schedule_;
  Plan& plan_;
  const Integer& q_;
  const RunOptions& options_;
  WalkModel model_;
  double enumeration_ = 0;  ///< Seconds for each prime.
  TypicalPrime estimate_;
};

/// The choice's own generators were priced for one pass at each prime, without the norm 2 or those
/// of the level. Any others may serve if they tell the classes apart, or if the tower is flat.
std::vector<Plan> ways_to_enumerate(const Torsor& torsor, const Plan& chosen, double passes) {
  const auto allowed = [&](uint32_t ell) {
    if (ell == 2) return chosen.D % 2 == 0 && chosen.invariant.level % 2 != 0;  // Else v is even.
    return chosen.invariant.level % ell != 0 || (has_modular_polynomial(chosen.invariant, ell) &&
                                                 can_lift(chosen.D, chosen.invariant, ell));
  };
  const WalkModel model(kCore, least_prime_bits(chosen.D), chosen.invariant);
  const auto seconds = [&](std::span<const Generator> generators, const Tile& tile) {
    double sum = passes * model.enumeration(generators, tile).total();
    for (const Generator& generator : generators)
      sum += relation_seconds(kPricedBackend, chosen.invariant, generator.ell);
    return sum;
  };
  std::vector<Plan> plans;
  bool has_chosen = false;
  for (Presentation& way : presentations(torsor, {allowed, seconds})) {
    Plan plan = chosen;
    plan.generators = std::move(way.generators);
    plan.tile = way.tile;
    const bool is_chosen = plan == chosen, knows_classes = plan.knows_classes();
    if (!knows_classes && (!plans.empty() || (chosen.tower.size() > 1 && !is_chosen))) continue;
    has_chosen |= is_chosen;
    plans.push_back(std::move(plan));
    if (knows_classes) break;  // It lifts as cheaply as any.
  }
  if (!has_chosen && (plans.empty() || !chosen.knows_classes())) plans.push_back(chosen);
  return plans;
}

Schedule execute(const Choice& choice, const Integer& q, const RunOptions& options) {
  // Primes will be raised to a power near 6, and fill whole vectors.
  const double digits =
      (choice.height_bits[0] + choice.height_bits[1]) / least_prime_bits(choice.plan.D);
  const double passes = kCore.lanes + digits / 6;
  const Torsor torsor(*choice.classes, choice.plan.invariant);
  std::vector<Plan> plans = ways_to_enumerate(torsor, choice.plan, passes);
  for (Plan& plan : plans) plan.lift = choose_lift(torsor, plan, passes);
  return PrimePlanner(choice, q, options).run(std::move(plans));
}

}  // namespace

std::span<const CrtPrime> Schedule::primes_of(Stage stage) const {
  return std::span(primes).first(stage == Stage::kOrbitTraces ? first_stage_primes : primes.size());
}

CrtModuli moduli_of(const Schedule& schedule, Stage stage) {
  CrtModuli moduli{{}, schedule.plan.lift.power};
  for (const CrtPrime& prime : schedule.primes_of(stage)) moduli.primes.push_back(prime.p);
  return moduli;
}

Schedule make_schedule(const Problem& problem, const RunOptions& options) {
  return execute(choose(problem, /*flat=*/false, options.stop, options.threads),
                 problem.crt_modulus(), options);
}

Schedule make_flat_schedule(const Problem& problem, const RunOptions& options) {
  return execute(choose(problem, /*flat=*/true, options.stop, options.threads),
                 problem.crt_modulus(), options);
}

Schedule with_higher_bounds(const Problem& problem, const Schedule& schedule,
                            const RunOptions& options) {
  Choice raised{schedule.plan, schedule.height_bits};
  for (double& bits : raised.height_bits) bits = bits > 0 ? std::ceil(1.5 * bits) + 32 : 0;
  return PrimePlanner(raised, problem.crt_modulus(), options).run({schedule.plan});
}

Schedule with_more_fields(const Problem& problem, const Problem& wider, const Schedule& schedule,
                          const RunOptions& options) {
  Choice widened{schedule.plan, schedule.height_bits};
  const size_t more_bits = bit_length(wider.crt_modulus()) - bit_length(problem.crt_modulus());
  if (schedule.plan.split != 0) widened.height_bits[1] += static_cast<double>(more_bits);
  return PrimePlanner(widened, wider.crt_modulus(), options).run({schedule.plan});
}

}  // namespace cmcrt
