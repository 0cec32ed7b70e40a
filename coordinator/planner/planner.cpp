#include "coordinator/planner/planner.h"

#include <algorithm>

#include "coordinator/choice/choice.h"
#include "coordinator/choice/primes.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/crt/crt.h"
#include "coordinator/planner/cores.h"

namespace cmcrt {
namespace {

/// Enough primes for the bound, the spare bits, and the loss of any one of them.
Schedule with_primes(Choice choice, const Integer& q, const std::stop_token& stop) {
  Schedule schedule{std::move(choice.plan), choice.height_bits, {}, 0};
  const Plan& plan = schedule.plan;
  // Workers of any kind may take these primes, so they are priced for one back end.
  const CostModel model(core_of(Backend::kAvx512), typical_prime_bits(plan.D), plan.invariant);
  const double enumeration = model.enumeration(plan.generators, plan.tile).total();
  const double fixed =
      enumeration * (1 + schedule.height_bits[0] / schedule.height_bits[1]) +
      model.reduction(plan.tower, plan.split, Stage::kOrbitRows, bit_length(q)).total();
  const double most = std::max(schedule.height_bits[0], schedule.height_bits[1]) + kSpareBits + 1;
  schedule.primes = choose_primes({plan, q, model, fixed, most + 62}, stop);
  const auto count_for = [&](double bits) {
    double total = 0;
    double largest = 0;
    size_t count = 0;
    for (; total - largest < bits && count < schedule.primes.size(); ++count) {
      const double size = lg(static_cast<double>(schedule.primes[count].p));
      total += size;
      largest = std::max(largest, size);
    }
    return count;
  };
  schedule.first_stage_primes =
      plan.split == 0 ? 0 : count_for(schedule.height_bits[0] + kSpareBits + 1);
  schedule.primes.resize(count_for(most));
  return schedule;
}

}  // namespace

Schedule make_schedule(const Problem& problem, const std::stop_token& stop) {
  return with_primes(choose(problem, /*flat=*/false, stop), problem.crt_modulus(), stop);
}

Schedule make_flat_schedule(const Problem& problem, const std::stop_token& stop) {
  return with_primes(choose(problem, /*flat=*/true, stop), problem.crt_modulus(), stop);
}

Schedule with_higher_bounds(const Problem& problem, const Schedule& schedule,
                            const std::stop_token& stop) {
  Choice raised{schedule.plan, schedule.height_bits};
  for (double& bits : raised.height_bits) bits = bits > 0 ? std::ceil(1.5 * bits) + 32 : 0;
  return with_primes(std::move(raised), problem.crt_modulus(), stop);
}

Schedule with_more_fields(const Problem& problem, const Problem& wider, const Schedule& schedule,
                          const std::stop_token& stop) {
  Choice widened{schedule.plan, schedule.height_bits};
  const size_t more_bits = bit_length(wider.crt_modulus()) - bit_length(problem.crt_modulus());
  if (schedule.plan.split != 0) widened.height_bits[1] += static_cast<double>(more_bits);
  return with_primes(std::move(widened), wider.crt_modulus(), stop);
}

}  // namespace cmcrt
