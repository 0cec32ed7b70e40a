#include "coordinator/planner/planner.h"

#include <cmath>

#include "common/work/lift.h"
#include "coordinator/choice/choice.h"
#include "coordinator/choice/presentation.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/planner/lifting.h"
#include "coordinator/planner/prime_planner.h"
#include "coordinator/planner/serial_model.h"
#include "coordinator/planner/subfield_ways.h"
#include "coordinator/planner/unit_costs.h"
#include "coordinator/subfield/subfield.h"

namespace cmcrt {
namespace {

/// A shorter job cannot repay even the pricing of a subfield; set by `bench/run.py released`.
constexpr double kLeastSubfieldSeconds = 0.012;

/// The choice's own generators were priced for one pass at each prime, without the norm 2 or those
/// of the level. Any others may serve if they tell the classes apart, or if the tower is flat.
std::vector<Plan> ways_to_enumerate(const GaloisGroup& galois, const Plan& chosen, double passes) {
  const auto allowed = [&](uint32_t ell) {
    if (ell == 2) return chosen.D % 2 == 0 && chosen.invariant.level % 2 != 0;  // Else v is even.
    return chosen.invariant.level % ell != 0 || (has_modular_polynomial(chosen.invariant, ell) &&
                                                 can_lift(chosen.D, chosen.invariant, ell));
  };
  const WalkModel model(kPricedBackend, least_prime_bits(chosen.D), chosen.invariant);
  const auto seconds = [&](std::span<const Generator> generators, const Tile& tile) {
    double sum = passes * model.enumeration(generators, tile).total();
    for (const Generator& generator : generators)
      sum += relation_seconds(kPricedBackend, chosen.invariant, generator.ell);
    return sum;
  };
  std::vector<Plan> plans;
  bool has_chosen = false;
  for (Presentation& way : presentations(galois, {allowed, seconds})) {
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

Schedule execute(const Problem& problem, const Choice& choice, const RunOptions& options,
                 const SubfieldRule& rule) {
  // Primes will be raised to a power near 6, and fill whole vectors.
  const double digits =
      (choice.height_bits[0] + choice.height_bits[1]) / least_prime_bits(choice.plan.D);
  const double passes = kPricedLanes + digits / 6;
  const GaloisGroup galois(*choice.classes, choice.plan.invariant);
  std::vector<Schedule> ways;
  for (Plan& plan : ways_to_enumerate(galois, choice.plan, passes)) {
    plan.lift = choose_lift(galois, plan, passes);
    ways.push_back({std::move(plan), choice.height_bits});
  }
  const Integer q = problem.crt_modulus();
  PrimePlanner planner(choice.plan, q, options);
  if (!rule.is_forced) planner.consider(ways);
  if (planner.least_seconds() > kLeastSubfieldSeconds && allows_subfield(problem)) {
    for (const Schedule& way : ways)
      planner.consider(subfield_ways(galois, way.plan, bit_length(q), rule, options.stop));
  }
  if (std::isinf(planner.least_seconds())) planner.consider(ways);
  return std::move(planner).finish();
}

/// The same plan, but perhaps for its power, with primes for its bounds.
Schedule with_new_primes(Schedule way, const Integer& q, const RunOptions& options) {
  PrimePlanner planner(way.plan, q, options);
  way.primes.clear();
  planner.consider({std::move(way)});
  return std::move(planner).finish();
}

void raise_bounds(Schedule& schedule) {
  for (double& bits : schedule.height_bits) bits = bits > 0 ? std::ceil(1.5 * bits) + 32 : 0;
}

}  // namespace

std::span<const CrtPrime> Schedule::primes_of(Stage stage) const {
  return std::span(primes).first(stage == Stage::kProbe         ? 1
                                 : stage == Stage::kOrbitTraces ? first_stage_primes
                                                                : primes.size());
}

Plan Schedule::round_plan() const {
  return plan.stage == Stage::kProbe ? probe_plan(*this, lg(static_cast<double>(primes.front().p)))
                                     : plan;
}

Plan probe_plan(const Schedule& schedule, double prime_bits) {
  Plan probe = schedule.plan;
  probe.stage = Stage::kProbe;
  probe.weights.clear();
  probe.lift.power = 1 + static_cast<uint32_t>(schedule.probe_bits / prime_bits);
  probe.lift.streams = false;
  return probe;
}

CrtModuli moduli_of(const Schedule& schedule, Stage stage) {
  CrtModuli moduli{{}, (stage == Stage::kProbe ? schedule.round_plan() : schedule.plan).lift.power};
  for (const CrtPrime& prime : schedule.primes_of(stage)) moduli.primes.push_back(prime.p);
  return moduli;
}

Schedule make_schedule(const Problem& problem, const RunOptions& options,
                       const SubfieldRule& rule) {
  return execute(problem, choose(problem, /*flat=*/false, options.stop, options.threads), options,
                 rule);
}

Schedule make_flat_schedule(const Problem& problem, const RunOptions& options) {
  return execute(problem, choose(problem, /*flat=*/true, options.stop, options.threads), options,
                 {});
}

Schedule with_higher_bounds(const Problem& problem, Schedule schedule, const RunOptions& options) {
  raise_bounds(schedule);
  return with_new_primes(std::move(schedule), problem.crt_modulus(), options);
}

Schedule with_more_fields(const Problem& problem, const Problem& wider, Schedule schedule,
                          const RunOptions& options) {
  const auto more_bits =
      static_cast<double>(bit_length(wider.crt_modulus()) - bit_length(problem.crt_modulus()));
  // Both the weights of stage 2 and those of a subfield are as long as the modulus.
  if (schedule.plan.stage_count() == 2) schedule.height_bits[1] += more_bits;
  for (double& bits : schedule.height_bits)
    bits += bits > 0 && schedule.plan.subfield_levels > 0 ? more_bits : 0;
  return with_new_primes(std::move(schedule), wider.crt_modulus(), options);
}

Schedule with_pairs(const Problem& problem, Schedule schedule, std::vector<Integer> traces,
                    bool has_failed, const RunOptions& options) {
  const Probe probe{schedule.primes.front().p, schedule.round_plan().lift.power, std::move(traces)};
  Subfield subfield(schedule.plan, probe, options.stop);
  schedule.height_bits =
      subfield.choose_orbits(problem, {options.backend, options.threads}, options.stop);
  if (has_failed) raise_bounds(schedule);
  // The bounds were an estimate until now, and a few primes may not serve.
  for (double more = 1; more < 100; more *= 1.25) {
    Schedule listed = schedule;
    if (more > 1) {
      for (double& bits : listed.height_bits) bits *= more;
      listed = with_new_primes(std::move(listed), problem.crt_modulus(), options);
      listed.height_bits = schedule.height_bits;
    }
    if (Schedule trial = listed; !fit_primes(trial)) continue;
    for (CrtPrime& prime : listed.primes) {
      throw_if_stopped(options.stop);
      prime.pairs = subfield.pairs(prime.p, listed.plan.lift.power);
    }
    std::erase_if(listed.primes, [](const CrtPrime& prime) { return prime.pairs.empty(); });
    if (listed.primes.empty()) break;  // Two traces are equal over Z.
    if (fit_primes(listed)) return listed;
  }
  throw UnusableSubfield("the orbits of the subfield cannot be told apart modulo the primes");
}

}  // namespace cmcrt
