#include <algorithm>
#include <bit>

#include "common/work/strategy.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/crt/crt.h"
#include "coordinator/planner/planner.h"
#include "coordinator/planner/power_model.h"
#include "coordinator/planner/serial_model.h"
#include "coordinator/planner/subfield_model.h"
#include "coordinator/planner/walk_model.h"
#include "coordinator/roots/residue_system.h"

namespace cmcrt {
namespace {

/// The primes are priced from an even sample of about this many.
constexpr size_t kSampleSize = 256;
/// A grid of more values than this leaves the last cache, and is slower by a factor that
/// bench/projection.cpp sets.
constexpr uint64_t kCachedValues = 1 << 22;
constexpr double kUncachedLoss = 1.3;

/// Of one prime, without finding its curve.
PhaseSeconds stage_seconds(const Plan& plan, Stage stage, const WalkModel& model, double prime_bits,
                           const Integer& q, Backend backend) {
  PhaseSeconds cost = model.enumeration(plan.generators, plan.tile);
  if (plan.degree() * lane_count(backend) > kCachedValues) cost[Phase::kGrid] *= kUncachedLoss;
  return cost += PowerModel(backend, prime_bits, plan).stage(stage, q == 0 ? 0 : bit_length(q));
}

/// The probe fills one lane, and takes as long as if it filled all.
void add_subfield(const Schedule& schedule, const Integer& q, Backend backend, Forecast& forecast) {
  const double bits = lg(static_cast<double>(schedule.primes.front().p));
  const Plan probe = probe_plan(schedule, bits);
  PhaseSeconds cost =
      stage_seconds(probe, Stage::kProbe, {backend, bits, probe.invariant}, bits, q, backend);
  cost *= traits_for(backend, bits).lanes;
  forecast.probe_seconds = cost.total();
  cost[Phase::kPlanning] = layout_seconds(probe);
  cost[Phase::kSubfield] =
      subfield_seconds(schedule.plan, bit_length(q)) +
      static_cast<double>(schedule.primes.size()) * pairs_seconds(schedule.plan);
  forecast.seconds += cost;
}

}  // namespace

uint64_t crt_bytes(const Problem& problem, const Schedule& schedule) {
  return 8 * schedule.plan.longest_decomposition() *
         crt_record_words(moduli_of(schedule, Stage::kOrbitPolynomial).shape(),
                          problem.crt_modulus());
}

Forecast forecast_memory(const Problem& problem, const Schedule& schedule, Backend backend) {
  Forecast result;
  const Integer q = problem.crt_modulus();
  const size_t q_bits = q == 0 ? static_cast<size_t>(schedule.height_bits[1] / 2) : bit_length(q);
  const Plan& plan = schedule.plan;
  const uint64_t decomposition = plan.longest_decomposition();
  const uint64_t integer = 32 + q_bits / 8;
  const uint64_t widest = std::ranges::max(plan.tower);
  result.crt_bytes = crt_bytes(problem, schedule);
  const size_t residues = ResidueBases(q_bits, power_sum_bits(widest), 46, 1).size;
  // A root holds about six transforms for each residue, and the gcd some thirty polynomials.
  const uint64_t root = problem.goal != Goal::kCurve
                            ? 0
                            : 96 * std::bit_ceil(widest) * (residues + 7) + 30 * widest * integer;
  // The tree of products of the primes has one level for each bit of their count.
  const uint64_t primes =
      schedule.primes.size() *
      (sizeof(CrtPrime) + 120 + 8 * plan.lift.power * std::bit_width(schedule.primes.size()));
  result.coordinator_bytes =
      result.crt_bytes + (decomposition + 2 * plan.orbit_count()) * 2 * integer + root + primes;
  if (plan.subfield_levels > 0) {
    // The pairs are in the schedule, in the round, in the batches that are out, and in a
    // checkpoint.
    result.coordinator_bytes += subfield_bytes(plan) + 4 * schedule.primes.size() * 8 *
                                                           plan.subfield_degree() *
                                                           (1 + plan.lift.power);
  }
  result.shared_bytes = 40 * plan.degree();  // While the layout is built; up to 24 after.
  const double bits = lg(static_cast<double>(schedule.primes.front().p));
  result.thread_bytes = PowerModel(backend, bits, plan).thread_bytes();
  return result;
}

Forecast forecast(const Problem& problem, const Schedule& schedule, Backend backend) {
  Forecast result = forecast_memory(problem, schedule, backend);
  const Integer q = problem.crt_modulus();
  const Plan& plan = schedule.plan;
  const size_t count = schedule.primes.size();
  const size_t stride = 1 + count / kSampleSize;
  for (size_t i = 0; i < count; i += stride) {
    const CrtPrime& prime = schedule.primes[i];
    const double bits = lg(static_cast<double>(prime.p));
    const WalkModel model(backend, bits, plan.invariant);
    const bool in_both = i < schedule.first_stage_primes;
    for (const Stage stage : {Stage::kOrbitTraces, Stage::kOrbitPolynomial}) {
      const bool first = stage == Stage::kOrbitTraces;
      if (first && !in_both) continue;
      PhaseSeconds cost = stage_seconds(plan, stage, model, bits, q, backend);
      if (first || !in_both) {
        cost[Phase::kCurveSearch] =
            model.curve_search(best_strategy(plan.D, plan.class_number, prime).products, prime.v);
      }
      cost *= static_cast<double>(std::min(stride, count - i));
      result.seconds += cost;
      result.stage_seconds[first ? 0 : 1] += cost.total();
    }
  }
  result.seconds[Phase::kPlanning] =
      2e-3 + preparation_seconds(backend, plan) + 60e-6 * static_cast<double>(count);
  result.seconds[Phase::kProducts] += fresh_memory_seconds(result.thread_bytes);
  result.seconds[Phase::kRoots] = descent_seconds(backend, plan, problem);
  if (plan.subfield_levels > 0) add_subfield(schedule, q, backend, result);
  if (q == 0) {  // The product tree of each integer takes about three products of its size.
    const double words = schedule.height_bits[1] / 64;
    result.seconds[Phase::kCrt] += static_cast<double>(plan.residue_count()) * words *
                                   std::min(std::sqrt(words), 8 * lg(2 + words)) * 9e-9;
  }
  return result;
}

}  // namespace cmcrt
