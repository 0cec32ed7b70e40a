#include "coordinator/planner/prime_planner.h"

#include <algorithm>
#include <bit>

#include "coordinator/choice/repeatable_math.h"
#include "coordinator/planner/lifting.h"
#include "coordinator/planner/serial_model.h"
#include "coordinator/planner/subfield_model.h"
#include "coordinator/planner/unit_costs.h"

namespace cmcrt {
namespace {

/// Stage 2 streams its orbits if all of them would take a thread more than this.
constexpr uint64_t kMostHeldBytes = 1'100'000'000;
/// No power is taken that makes a thread hold more than this, and a half more than it would
/// without.
constexpr uint64_t kMostThreadBytes = 1'500'000'000;

/// Work for one thread leaves a second idle, in the mean of the times on one and on two.
constexpr double kSerialWeight = 1.5;

double bits_of(const Schedule& schedule, Stage stage) {
  return schedule.height_bits.at(stage == Stage::kOrbitTraces ? 0 : 1) + kSpareBits + 1;
}

double most_bits(const Schedule& schedule) {
  return std::max(bits_of(schedule, Stage::kOrbitTraces),
                  bits_of(schedule, Stage::kOrbitPolynomial));
}

/// How many of its primes give that many bits without the largest; 0 if all are too few.
size_t count_for(const Schedule& schedule, double bits) {
  double total = 0, largest = 0;
  for (size_t count = 0; count < schedule.primes.size();) {
    const double size =
        schedule.plan.lift.power * lg(static_cast<double>(schedule.primes[count++].p));
    total += size;
    largest = std::max(largest, size);
    if (total - largest >= bits) return count;
  }
  return 0;
}

}  // namespace

bool fit_primes(Schedule& schedule) {
  const size_t count = count_for(schedule, most_bits(schedule));
  if (count == 0) return false;
  schedule.primes.resize(count);
  schedule.first_stage_primes = schedule.plan.stage_count() == 1
                                    ? 0
                                    : count_for(schedule, bits_of(schedule, Stage::kOrbitTraces));
  return true;
}

PrimePlanner::PrimePlanner(const Plan& plan, Integer q, const RunOptions& options)
    : q_(std::move(q)),
      options_(options),
      model_(kPricedBackend, least_prime_bits(plan.D), plan.invariant),
      typical_{least_prime_bits(plan.D), 0} {}

void PrimePlanner::consider(std::vector<Schedule> ways) {
  bool is_sampled = false;
  for (Schedule& way : ways) {
    adopt(std::move(way));
    const uint32_t most = most_power(way_.plan, static_cast<unsigned>(typical_.bits));
    if (!is_sampled && (most > 1 || ways.size() > 1)) {
      set_power(std::min(most, 6U));
      const PrimeProblem sampled = problem();
      typical_ = typical_prime(sampled, sampled.bits > 20'000 ? 100 : 12, options_.stop);
      is_sampled = true;
    }
    const double fixed = way_.plan.subfield_levels == 0 ? 0 : probe_seconds();
    set_power(1);
    const uint64_t allowed = std::max(kMostThreadBytes, power_model().thread_bytes() * 3 / 2);
    for (uint32_t k = 1; k <= most; ++k) {
      set_power(k);
      if (power_model().thread_bytes() > allowed) continue;
      if (const double total = fixed + seconds(); total < least_) least_ = total, best_ = way_;
    }
  }
}

Schedule PrimePlanner::finish() && {
  adopt(std::move(best_));
  std::vector<CrtPrime>& primes = way_.primes;
  for (bool fits = false; !fits;) {
    primes = choose_primes(problem(), options_);
    const uint32_t most =
        most_power(way_.plan, std::bit_width(std::ranges::max(primes, {}, &CrtPrime::p).p));
    fits = way_.plan.lift.power <= most;
    if (!fits) set_power(most);
  }
  if (!fit_primes(way_)) throw std::logic_error("too few CRT primes were listed");
  return std::move(way_);
}

void PrimePlanner::adopt(Schedule way) {
  way_ = std::move(way);
  enumeration_ = model_.enumeration(way_.plan.generators, way_.plan.tile).total();
}

void PrimePlanner::set_power(uint32_t k) {
  Plan& plan = way_.plan;
  plan.lift.power = k;
  plan.lift.streams = k > 1 && plan.orbit_count() > 1 &&
                      8 * kPricedLanes * (k + 1) * plan.degree() > kMostHeldBytes;
}

PowerModel PrimePlanner::power_model() const { return {kPricedBackend, typical_.bits, way_.plan}; }

PhaseSeconds PrimePlanner::each_prime(Stage stage) const {
  PhaseSeconds cost = power_model().stage(stage, q_ == 0 ? 0 : bit_length(q_));
  cost[Phase::kGrid] = enumeration_;
  return cost;
}

PrimeProblem PrimePlanner::problem() const {
  const Plan& plan = way_.plan;
  // Long products cost more as p grows, so a larger p spares only a part of them.
  const PhaseSeconds second = each_prime(Stage::kOrbitPolynomial);
  double fixed = second.total() - second[Phase::kProducts] * (plan.tower.back() > 200 ? 0.75 : 0.2);
  if (plan.stage_count() == 2)
    fixed += each_prime(Stage::kOrbitTraces).total() * bits_of(way_, Stage::kOrbitTraces) /
             most_bits(way_);
  const double bits = most_bits(way_) / plan.lift.power + 62.1;
  // A short job cannot repay a long search for its primes.
  const double slack = 1 + std::min(0.2, 0.04 / std::sqrt(fixed * bits / typical_.bits));
  return {plan, q_, model_, fixed, bits, slack};
}

// The mean of the processor time on one thread and on two. Lanes cost the same if they are empty.
double PrimePlanner::seconds() const {
  const Plan& plan = way_.plan;
  double total = 0, primes = 0;
  for (const Stage stage : {Stage::kOrbitTraces, Stage::kOrbitPolynomial}) {
    if (plan.levels_of(stage).empty()) continue;
    primes = std::ceil(bits_of(way_, stage) / (plan.lift.power * typical_.bits) + 1.2);
    const double batches = std::ceil(primes / kPricedLanes);
    const PhaseSeconds cost = each_prime(stage);
    const double alone =
        cost[Phase::kCrt] + (stage == Stage::kOrbitPolynomial ? typical_.curve_search : 0);
    const double sum = primes * alone + batches * kPricedLanes * (cost.total() - cost[Phase::kCrt]);
    // A second thread matters to a job that takes a good part of a second.
    const double idle = std::fmod(batches, 2) / batches * std::min(0.7, 3 * sum);
    total += sum * (1 + idle);
  }
  if (plan.subfield_levels > 0) total += kSerialWeight * primes * pairs_seconds(plan);
  return total + preparation_seconds(kPricedBackend, plan) +
         fresh_memory_seconds(power_model().thread_bytes());
}

double PrimePlanner::probe_seconds() const {
  const Plan probe = probe_plan(way_, typical_.bits);
  const double batch =
      kPricedLanes * (enumeration_ + PowerModel(kPricedBackend, typical_.bits, probe).pass());
  return kSerialWeight *
         (batch + layout_seconds(probe) + subfield_seconds(way_.plan, bit_length(q_)));
}

}  // namespace cmcrt
