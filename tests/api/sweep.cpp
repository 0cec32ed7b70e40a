#include "tests/api/sweep.h"

#include <gmock/gmock.h>

#include <cmath>

#include "common/arith/big_field.h"
#include "common/classgroup/norm_equation.h"
#include "common/error.h"
#include "tests/support/local_curve.h"

namespace cmcrt {
namespace {

// The command that repeats a case.
std::string command_for(const Problem& request, Backend backend) {
  std::ostringstream text;
  text << "cmcrt curve -D " << request.D << " -q " << request.fields[0].q << " --trace "
       << request.fields[0].trace << " --algorithm " << request.method.algorithm << " --backend "
       << to_string(backend);
  if (request.method.invariant) text << " --invariant " << to_string(*request.method.invariant);
  if (request.method.class_subgroup_order)
    text << " --subgroup-order " << *request.method.class_subgroup_order;
  return text.str();
}

uint64_t random_divisor(uint64_t n, SeededRandom& random) {
  uint64_t divisor = 1;
  for (const auto& [ell, exponent] : factor(n)) {
    for (uint64_t count = random.below(exponent + 1); count > 0; --count) divisor *= ell;
  }
  return divisor;
}

// Weber's f is refused when its conjugates sum to 0, which only the planner can see.
Schedule schedule_or_fall_back(Problem& request) {
  try {
    return make_schedule(request);
  } catch (const InputError&) {
    if (request.method.invariant != kWeber) throw;
    request.method.invariant.reset();
    return make_schedule(request);
  }
}

}  // namespace

int64_t Sweep::random_discriminant(double least, double most) {
  const double share = static_cast<double>(random_.below(1 << 20)) / (1 << 20);
  const int64_t size = std::llround(least * std::pow(most / least, share));
  return -(size & ~int64_t{3}) + static_cast<int64_t>(random_.below(2));
}

// q has about that many bits; with 0, it is the least that suits D.
Problem Sweep::random_request(int64_t D, unsigned bits) {
  Integer q = 0;
  for (unsigned i = 0; i < bits; ++i) q = 2 * q + (i == 0 ? 1 : random_.below(2));
  std::vector<Integer> traces;
  if (bits <= 64) {
    q += std::max<int64_t>(3, -D / 4);
    while (traces.size() < 2) {
      mpz_nextprime(q.get_mpz_t(), q.get_mpz_t());
      traces = solve_norm_equation(D, q);
    }
  } else {
    // Only one prime in 2h would do, so go by the trace instead. Every D has primes with 4 | v.
    const Integer v = 4 * (1 + random_.below(12));
    Integer t = 2 * sqrt(q);
    while (!is_probable_prime(q = (t * t - v * v * D) / 4)) t += 2;
    traces = associated_traces(D, q, t);
  }
  return {D, {{q, traces[random_.below(traces.size())]}}, {random_.below(3) == 0 ? 1U : 2U}};
}

Invariant Sweep::least_used_invariant(int64_t D) const {
  Invariant best = kJ;
  for (const Invariant invariant : all_invariants()) {
    if (!why_unsuitable(invariant, D) && uses(to_string(invariant)) < uses(to_string(best))) {
      best = invariant;
    }
  }
  return best;
}

void Sweep::add(int64_t D, std::optional<Invariant> invariant) {
  const std::vector<Backend> backends = available_backends();
  for (const uint64_t bits : {uint64_t{0}, 8 + random_.below(33), 65 + random_.below(256)}) {
    Problem request = random_request(D, bits);
    request.method.invariant = invariant;
    if (!invariant && random_.below(2) == 0) request.method.invariant = least_used_invariant(D);
    build(request, backends[random_.below(backends.size())]);
  }
}

void Sweep::build(Problem request, Backend backend) {
  try {
    Schedule schedule = schedule_or_fall_back(request);
    if (random_.below(3) == 0) {
      request.method.invariant = schedule.plan.invariant;
      request.method.class_subgroup_order = random_divisor(schedule.plan.degree(), random_);
      schedule = make_schedule(request);
      if (request.method.algorithm == 2) {  // The one stage of Algorithm 1 takes in every level.
        EXPECT_EQ(schedule.plan.subgroup_order(), request.method.class_subgroup_order)
            << command_for(request, backend);
      }
    }
    const JobState state = finished_job(Job(request, schedule), {1, backend});
    const Curve& curve = state.curves.at(0);
    EXPECT_TRUE(curve.q == request.fields[0].q && curve.trace == request.fields[0].trace)
        << command_for(request, backend);
    oracle_.add(command_for(request, backend), request.D, curve);

    const Plan& plan = state.schedule.plan;
    ++uses_[to_string(plan.invariant)];
    ++uses_[to_string(backend)];
    ++uses_["algorithm " + std::to_string(request.method.algorithm)];
    if (plan.stage_count() == 2) ++uses_["two stages"];
    if (plan.tile.width > 0) ++uses_["grid"];
    if (request.method.class_subgroup_order == plan.subgroup_order()) ++uses_["chosen subgroup"];
  } catch (const std::exception& error) {
    ADD_FAILURE() << command_for(request, backend) << ": " << error.what();
  }
}

unsigned Sweep::uses(const std::string& feature) const {
  return uses_.contains(feature) ? uses_.at(feature) : 0;
}

void Sweep::expect_all_right() const {
  for (const std::string& objection : oracle_.objections()) ADD_FAILURE() << objection;
  std::vector<std::string> features{"algorithm 1", "algorithm 2", "two stages", "chosen subgroup"};
  for (const Backend backend : available_backends()) features.push_back(to_string(backend));
  for (const std::string& feature : features) EXPECT_GT(uses(feature), 0) << feature;
}

}  // namespace cmcrt
