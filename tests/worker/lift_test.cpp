// Residues modulo p^k, against class polynomials over Z from PARI.
#include "common/work/lift.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <sstream>

#include "common/arith/big_field.h"
#include "common/arith/word.h"
#include "coordinator/choice/choice.h"
#include "coordinator/planner/lifting.h"
#include "coordinator/planner/planner.h"
#include "tests/coordinator/stage_values.h"
#include "tests/support/gp.h"
#include "tests/support/sample_problem.h"
#include "worker/fixed_point.h"

namespace cmcrt {
namespace {

/// The coefficients but the leading 1. For T_N it is the factor of the resultant of Psi and H_D
/// that has the given root modulo p.
std::vector<Integer> pari_polynomial(const Plan& plan, const Residues& sample) {
  std::ostringstream script;
  script << "D = " << plan.D << ";";
  if (plan.invariant.is_weber()) {
    script << "H = polclass(D, 1); h = poldegree(H); if(polcoef(H, h - 1) != -(" << plan.weber_trace
           << "), H = (-1)^h * subst(H, x, -x));";
  } else if (plan.invariant == kJ) {
    script << "H = polclass(D);";
  } else {
    script << "Psi = 0";
    const Bivariate& Psi = *j_relation(plan.invariant);
    for (size_t i = 0; i < Psi.size(); ++i) {
      for (size_t k = 0; k < Psi[i].size(); ++k)
        script << "+(" << Psi[i][k] << ")*x^" << i << "*y^" << k;
    }
    // Its roots are the repeated ones of the resultant, as several j share each.
    script << "; R = polresultant(Psi, polclass(D, 0, y), y); R = gcd(R, R');"
           << "H = [f | f <- factor(R)[, 1], subst(f, x, Mod(" << sample.start << ", " << sample.p
           << ")) == 0][1];";
  }
  std::vector<Integer> H = gp_integers(script.str() + "print(Vecrev(H))").at(0);
  H.pop_back();
  return H;
}

std::vector<uint64_t> digits_of(const std::vector<Integer>& integers, uint64_t p, uint32_t k) {
  std::vector<uint64_t> digits;
  for (const Integer& x : integers) {
    Integer rest = residue(x, integer_power(p, k));
    for (uint32_t d = 0; d < k; ++d, rest /= p) digits.push_back(residue(rest, p));
  }
  return digits;
}

Schedule flat_schedule(int64_t D, Invariant invariant) {
  Schedule schedule = make_flat_schedule(sample_problem(D, 64, invariant));
  schedule.plan.weights = {1};
  return schedule;
}

/// Primes with the given v that suit the plan, from t up.
Task primes_with(const Plan& plan, uint32_t v, size_t count, uint64_t t = 1) {
  Task task;
  for (; task.primes.size() < count; ++t) {
    const CrtPrime prime{static_cast<uint64_t>((Uint128{t} * t - Int128{plan.D} * v * v) / 4), t,
                         v};
    try {
      validate(prime, plan);
      task.primes.push_back(prime);
    } catch (const InputError&) {
      continue;
    }
  }
  return task;
}

void expect_paris_polynomial(Plan plan, const std::vector<Task>& tasks,
                             std::initializer_list<uint32_t> powers) {
  std::vector<Integer> H;
  for (const uint32_t k : powers) {
    plan.lift.power = k;
    const PreparedPlan prepared(std::make_shared<const Plan>(plan));
    for (const Backend backend : available_backends()) {
      Engine engine(backend);
      std::vector<Residues> all;
      for (const Task& task : tasks)
        std::ranges::move(engine.run(prepared, task).primes, std::back_inserter(all));
      for (const Residues& residues : all) {
        if (H.empty()) H = pari_polynomial(plan, residues);
        EXPECT_EQ(residues.values, digits_of(H, residues.p, k))
            << to_string(plan.invariant) << " " << plan.D << " " << to_string(backend) << " "
            << residues.p << "^" << k;
      }
    }
  }
}

/// The plan, lifted along the cycles of the ideal of norm ell alone, which must generate the group.
Plan along(Plan plan, uint32_t ell) {
  ClassGroup classes(plan.D);
  const auto order = static_cast<uint32_t>(plan.degree());
  plan.lift = {
      2, {{ell, GaloisGroup(classes, plan.invariant).prime_element(ell).value(), order}}, {order}};
  return plan;
}

TEST(Lift, GivesParisClassPolynomialForEachKindOfInvariant) {
  // j, also with conductors; Weber's f; a prime level, a composite one, an even one; and a level
  // with a ramified prime.
  const std::vector<std::pair<int64_t, Invariant>> cases{
      {-10'019, kJ},      {-9 * 1'003, kJ},    {-4 * 25 * 59, kJ}, {-100'007, kWeber},
      {-2'011, level(5)}, {-3'011, level(15)}, {-3'032, level(6)}, {-7 * 461, level(7)}};
  for (const auto& [D, invariant] : cases) {
    const Schedule schedule = flat_schedule(D, invariant);
    ASSERT_FALSE(schedule.plan.lift.generators.empty()) << D;
    const size_t count = std::min<size_t>(3, schedule.primes.size());
    expect_paris_polynomial(schedule.plan,
                            {Task{{schedule.primes.begin(), schedule.primes.begin() + count}}},
                            {1, 2, 5, most_power(schedule.plan, 52)});
  }
}

// Searches at such sizes take too long, so PARI gives the start.
TEST(Lift, HoldsAtEverySizeOfPrime) {
  const Plan plan = flat_schedule(-10'019, kJ).plan;
  const auto rows = gp_integers(R"({D = -10019; H = polclass(D);
    foreach([15, 26, 40, 43, 45, 46, 47, 49, 50, 52, 53, 57, 62], bits,
      forstep(t = bitor(sqrtint(2^(bits + 2) + D), 1) - 2, 1, -2, p = (t^2 - D) / 4;
        if(isprime(p), print([p, t, lift(polrootsmod(H, p)[1])]); break)))})");
  ASSERT_EQ(rows.size(), 13);
  std::vector<Task> tasks(rows.size());
  for (size_t i = 0; i < rows.size(); ++i)
    tasks[i].primes = {{rows[i][0].get_ui(), rows[i][1].get_ui(), 1, rows[i][2].get_ui()}};
  expect_paris_polynomial(plan, tasks, {3, 13});
}

TEST(Lift, GoesAlongTheNormTwoAndAlongANormThatDividesV) {
  const Plan by_two = along(flat_schedule(-4'079, kJ).plan, 2);  // h = 85.
  expect_paris_polynomial(by_two, {primes_with(by_two, 4, 2)}, {4});
  Plan by_three = along(flat_schedule(-1'019, kJ).plan, 3);  // h = 13.
  by_three.generators = along(by_three, 5).lift.generators;
  by_three.tile = {};
  expect_paris_polynomial(by_three, {primes_with(by_three, 3, 2)}, {4});
}

TEST(Lift, GoesAlongAPrimeOfTheLevel) {
  Plan plan = along(flat_schedule(-20'011, level(5)).plan, 5);
  plan.generators = plan.lift.generators;
  plan.tile = {};
  expect_paris_polynomial(plan, {primes_with(plan, 1, 3)}, {1, 6});
}

TEST(Lift, ClosesEachShortCycleOfAPlainWalk) {
  // The group is 3 x 3 x 3 with others, and a plain walk knows only the cycles of its first
  // generator.
  const Choice choice = choose(sample_problem(-3'321'607, 64, kWeber), /*flat=*/true);
  Plan plan = choice.plan;
  plan.tile = {};
  plan.weights = {1};
  ASSERT_GT(plan.generators.size(), 2);
  plan.lift = choose_lift(GaloisGroup(*choice.classes, kWeber), plan, 8);
  ASSERT_EQ(plan.lift.generators, plan.generators);
  expect_paris_polynomial(plan, {primes_with(plan, 2, 2)}, {3});
}

// The slope of the map round a loop is the quotient of the two conjugates of its generator
// (t + v sqrt D) / 2, so it is 1 modulo p where p divides that v.
TEST(Lift, TakesASpareDigitWhereTheSlopeIsOne) {
  const Task task{{{25'253, 291, 1}}};
  ASSERT_EQ(gp_integers("print(qfbsolve(Qfb(1, 1, 4083), 3^60)[2] % 25253)").at(0).at(0), 0);
  const Plan plan = along(flat_schedule(-16'331, kJ).plan, 3);  // h = 60.
  const PreparedPlan prepared(std::make_shared<const Plan>(plan));
  for (const Backend backend : available_backends()) {
    Residues residues = Engine(backend).run(prepared, task).primes[0];
    PhaseSeconds times;
    EXPECT_EQ(
        make_kernels(backend)[0]->reduce_orbits(prepared, std::array{&residues}, {}, 0, times, {}),
        BatchEnd::kTooFewDigits);
  }
  Task mixed = primes_with(plan, 1, 4);
  mixed.primes.push_back(task.primes[0]);
  expect_paris_polynomial(plan, {mixed}, {2, 7});
}

// No known prime needs a second spare digit, so a power map stands in: it has the fixed point 1.
TEST(Lift, NeedsAsManySpareDigitsAsTheSlopeAgreesWithOne) {
  const uint64_t p = 257;
  for (size_t zeros = 0; zeros < 4; ++zeros) {
    for (size_t spare = 0; spare < 4; ++spare) {
      const Integer slope = 1 + 5 * integer_power(p, zeros), m = integer_power(p, 6 + spare);
      Integer x = 1 + 100 * integer_power(p, 3);
      const std::array images{power_mod(x, slope, m), power_mod(x + integer_power(p, 3), slope, m)};
      EXPECT_EQ(improve_fixed_point(x, images, p, {3, 6, spare}), spare >= zeros);
      EXPECT_EQ(x % integer_power(p, 6) == 1, spare >= zeros);
    }
  }
}

TEST(Lift, BothStagesGiveWhatTheyGiveWithoutItAlsoWhenOrbitsStream) {
  for (const auto& [D, n] : {std::pair{-7'857'907L, 73}, {-3'321'607L, 27}, {-116'799'691L, 33}}) {
    const Problem problem = sample_problem(D, 64, {}, n);
    Schedule schedule = make_schedule(problem);
    Plan& plan = schedule.plan;
    ASSERT_GT(plan.split, 0);
    const Integer q = problem.fields[0].q;
    const Task primes = primes_with(plan, (D & 7) == 1 ? 2 : 1, 40 + schedule.height_bits[1] / 20);
    for (const Stage stage : {Stage::kOrbitTraces, Stage::kOrbitPolynomial}) {
      plan.stage = stage;
      plan.weights.clear();
      while (stage == Stage::kOrbitPolynomial && plan.weights.size() < plan.orbit_count())
        plan.weights.emplace_back(q - plan.weights.size() - 1);
      plan.lift.power = 1;
      const std::vector<Integer> row = stage_values(plan, primes.primes, 0);
      plan.lift.power = 5;
      for (const bool streams : {false, true}) {
        plan.lift.streams = streams;
        EXPECT_EQ(orbits_held(plan) < plan.orbit_count(), streams) << D;
        const PreparedPlan prepared(std::make_shared<const Plan>(plan));
        for (const Backend backend : available_backends()) {
          const Residues residues = Engine(backend).run(prepared, {{primes.primes[0]}}).primes[0];
          EXPECT_EQ(residues.values, digits_of(row, residues.p, 5)) << D << " " << streams;
        }
      }
    }
  }
}

TEST(Lift, IsLeftOutWhereNeighboursMayCoincide) {
  for (const int64_t D : {-3, -4, -15, -35, -163, -84})
    EXPECT_EQ(flat_schedule(D, kJ).plan.lift.power, 1) << D;
  Plan plan = flat_schedule(-23, kJ).plan;
  EXPECT_THROW(validate(along(plan, 3)), InputError);
}

TEST(Lift, ADamagedOneIsRefused) {
  Plan sound = flat_schedule(-7'857'907, kJ).plan;
  sound.lift.power = 4;
  const std::vector<void (*)(Lift&)> damages{
      [](Lift& lift) { lift.power = 0; },
      [](Lift& lift) { lift.power = kMaxPower + 1; },
      [](Lift& lift) { lift.generators.clear(); },
      [](Lift& lift) { lift.loop.pop_back(); },
      [](Lift& lift) { ++lift.loop[0]; },
      [](Lift& lift) { lift.loop[0] = UINT32_MAX; },
      [](Lift& lift) { std::ranges::fill(lift.loop, 0); },
      [](Lift& lift) { ++lift.generators[0].steps; },
      [](Lift& lift) { lift.generators[0].ell = 2; },
      [](Lift& lift) { lift.generators[0].element.push_back(0); }};
  for (size_t i = 0; i < damages.size(); ++i) {
    Plan plan = sound;
    damages[i](plan.lift);
    EXPECT_THROW(PreparedPlan{std::make_shared<const Plan>(plan)}, InputError) << i;
  }
}

TEST(Lift, AlongTheWrongClassGivesNoResidues) {
  Plan plan = along(flat_schedule(-4'079, kJ).plan, 2);
  Element& element = plan.lift.generators[0].element;
  element = AbelianGroup(plan.group).multiple(element, 2);
  const PreparedPlan prepared(std::make_shared<const Plan>(plan));
  EXPECT_THAT([&] { Engine(best_backend()).run(prepared, primes_with(plan, 2, 1)); },
              testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("does not fit")));
}

}  // namespace
}  // namespace cmcrt
