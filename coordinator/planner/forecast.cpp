#include <algorithm>
#include <bit>

#include "common/search/strategy.h"
#include "coordinator/crt/crt_basis.h"
#include "coordinator/planner/cost_model.h"
#include "coordinator/planner/planner.h"
#include "coordinator/planner/repeatable_math.h"
#include "coordinator/roots/residue_system.h"

namespace cmcrt {
namespace {

/// The primes are priced from an even sample of about this many.
constexpr size_t kSampleSize = 256;

void add_time(const Schedule& schedule, const Integer& q, Backend backend, Forecast& forecast) {
  const Plan& plan = schedule.plan;
  const size_t count = schedule.primes.size();
  const size_t stride = 1 + count / kSampleSize;
  for (size_t i = 0; i < count; i += stride) {
    const CrtPrime& prime = schedule.primes[i];
    const CostModel model(backend, lg(static_cast<double>(prime.p)), plan.invariant);
    const bool in_both = i < schedule.first_stage_primes;
    for (const Stage stage : {Stage::kOrbitTraces, Stage::kOrbitRows}) {
      const bool first = stage == Stage::kOrbitTraces;
      if (first && !in_both) continue;
      PhaseSeconds cost = model.enumeration(plan.generators, plan.tile);
      cost += model.reduction(plan.tower, plan.split, stage, bit_length(q));
      if (first || !in_both) {
        cost[Phase::kFinding] =
            model.finding(best_strategy(plan.D, plan.class_number, prime).products, prime.v);
      }
      for (double& seconds : cost.seconds)
        seconds *= static_cast<double>(std::min(stride, count - i));
      forecast.seconds += cost;
      forecast.stage_seconds[first ? 0 : 1] += cost.total();
    }
  }
  const CostModel model(backend, lg(static_cast<double>(4096 - plan.D)), plan.invariant);
  forecast.seconds[Phase::kPlanning] =
      1e-3 + model.preparation(plan.generators) + 15e-6 * static_cast<double>(count);
  forecast.seconds[Phase::kRoots] = model.descent(plan.tower, plan.split, q);
}

void add_memory(const Schedule& schedule, size_t q_bits, Backend backend, Forecast& forecast) {
  const Plan& plan = schedule.plan;
  const uint64_t row =
      std::max(plan.residue_count(Stage::kOrbitTraces), plan.residue_count(Stage::kOrbitRows));
  const uint64_t integer = 32 + q_bits / 8;
  const uint64_t widest = std::ranges::max(plan.tower);
  forecast.crt_bytes = 8 * row * CrtBasis::record_words(q_bits);
  // A root holds about six transforms for each residue, and FLINT's gcd some thirty polynomials.
  const uint64_t root =
      96 * std::bit_ceil(widest) * ResidueSystem::size_for(q_bits, widest, 50, 8) +
      30 * widest * integer;
  // The tree of products of the primes has one level for each bit of their count.
  const uint64_t primes = schedule.primes.size() *
                          (sizeof(CrtPrime) + 120 + 8 * std::bit_width(schedule.primes.size()));
  forecast.coordinator_bytes =
      forecast.crt_bytes + (row + 2 * plan.orbit_count()) * 2 * integer + root + primes;
  forecast.shared_bytes = 40 * plan.degree();  // While the layout is built; 16 after.
  const uint64_t lanes = schedule.primes.front().p >> 50 != 0 ? 1 : lane_count(backend);
  const uint64_t transforms = widest >= 800 ? 10 * std::bit_ceil(widest) : 0;
  forecast.thread_bytes =
      8 * lanes * (plan.degree() + 5 * row + 4 * plan.orbit_count() + 4 * widest + transforms) +
      64 * row;
}

}  // namespace

Forecast forecast(const Request& request, const Schedule& schedule, Backend backend) {
  const Integer q = request.q == 0 ? typical_modulus() : request.q;
  Forecast result;
  add_time(schedule, q, backend, result);
  add_memory(schedule, bit_length(q), backend, result);
  return result;
}

}  // namespace cmcrt
