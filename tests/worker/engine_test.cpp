#include "worker/engine.h"

#include <gtest/gtest.h>

#include <sstream>

#include "common/arith/word.h"
#include "common/error.h"
#include "coordinator/planner/planner.h"
#include "tests/support/gp.h"
#include "tests/support/sample_problem.h"

namespace cmcrt {
namespace {

std::shared_ptr<const Plan> with_unit_weight(Plan plan) {
  plan.weights = {1};
  plan.lift = {};  // lift_test.cpp has the higher powers.
  return std::make_shared<const Plan>(std::move(plan));
}

// Searches at such sizes take too long, so PARI gives the start.
TEST(Engine, GivesTheClassPolynomialAtEverySizeOfPrime) {
  const int64_t D = -60'011;
  const PreparedPlan prepared(with_unit_weight(make_flat_schedule(sample_problem(D, 64, kJ)).plan));
  ASSERT_NE(prepared.plan->tile.width, 0);
  std::ostringstream script;
  script << "D = " << D << "; H = polclass(D);\n"
         << R"({foreach([15, 30, 45, 46, 47, 49, 50, 51, 58, 59, 62], bits,
             forstep(t = bitor(sqrtint(2^(bits + 2) + D), 1) - 2, 1, -2, p = (t^2 - D) / 4;
               if(isprime(p), print([p, t, lift(polrootsmod(H, p)[1]), Vecrev(H) % p]); break)))})";
  Task task;
  std::vector<std::vector<uint64_t>> expected;
  for (const auto& row : gp_integers(script.str())) {
    task.primes.push_back({row[0].get_ui(), row[1].get_ui(), 1, row[2].get_ui()});
    expected.emplace_back();
    for (size_t i = 3; i + 1 < row.size(); ++i) expected.back().push_back(row[i].get_ui());
  }
  ASSERT_EQ(task.primes.size(), 11);
  for (const Backend backend : available_backends()) {
    Engine engine(backend);
    const Result together = engine.run(prepared, task);
    for (size_t i = 0; i < expected.size(); ++i) {
      SCOPED_TRACE(to_string(backend) + " " + std::to_string(task.primes[i].p));
      EXPECT_EQ(together.primes[i].values, expected[i]);
      EXPECT_EQ(engine.run(prepared, {{task.primes[i]}}).primes[0].values, expected[i]);
    }
  }
}

TEST(Engine, LongProductsAgreeWithPariAtEverySizeOfPrime) {
  const int64_t D = -2'000'039;  // Long enough for transforms.
  const PreparedPlan prepared(
      with_unit_weight(make_flat_schedule(sample_problem(D, 64, kWeber)).plan));
  ASSERT_GT(prepared.plan->degree(), 1600);
  std::ostringstream script;
  script
      << "D = " << D << "; H = polclass(D, 1); h = poldegree(H);"
      << "if(polcoef(H, h - 1) != -(" << prepared.plan->weber_trace
      << "), H = (-1)^h * subst(H, x, -x));\n"
      << R"({foreach([24, 45, 49, 50, 62], bits, forstep(u = sqrtint(2^bits + D), 1, -1, p = u^2 - D;
             if(p % 12 == 11 && isprime(p),
               print([p, 2 * u, lift(polrootsmod(H, p)[1]), Vecrev(H) % p]); break)))})";
  const auto rows = gp_integers(script.str());
  ASSERT_EQ(rows.size(), 5);
  for (const Backend backend : available_backends()) {
    for (const auto& row : rows) {
      const Task task{{{row[0].get_ui(), row[1].get_ui(), 2, row[2].get_ui()}}};
      const auto values = Engine(backend).run(prepared, task).primes[0].values;
      EXPECT_TRUE(std::ranges::equal(values, std::span(row).subspan(3, row.size() - 4)))
          << to_string(backend) << " " << row[0];
    }
  }
}

TEST(Engine, TheGridFindsWhatThePlainWalkFinds) {
  bool stacked = false;
  bool wrapped = false;
  for (const int64_t D : {-7'857'907L, -3'321'607L, -4 * 3 * 5 * 7 * 11 * 1009L, -49 * 200'011L}) {
    const Schedule schedule = make_flat_schedule(sample_problem(D, 64));
    ASSERT_NE(schedule.plan.tile.width, 0) << D;
    stacked |= schedule.plan.generators.size() > 2;
    wrapped |= schedule.plan.tile.wraps;
    Plan plain = schedule.plan;
    plain.tile = {};
    const Task task{{schedule.primes.begin(), schedule.primes.begin() + 9}};
    const Result walked =
        Engine(Backend::kPortable).run(PreparedPlan(with_unit_weight(plain)), task);
    for (const Backend backend : available_backends()) {
      const Result grid = Engine(backend).run(PreparedPlan(with_unit_weight(schedule.plan)), task);
      for (size_t i = 0; i < task.primes.size(); ++i)
        EXPECT_EQ(grid.primes[i].values, walked.primes[i].values) << D;
    }
  }
  EXPECT_TRUE(stacked && wrapped);
}

// The engine tries again where a lane fails, which would hide a lane that fails without cause.
TEST(Kernels, EveryLaneSucceedsAtOnceEvenWhereZerosAreCommon) {
  const Schedule schedule = make_flat_schedule(sample_problem(-60'011, 64, kJ));
  const PreparedPlan prepared(with_unit_weight(schedule.plan));
  const Result expected = Engine(Backend::kPortable).run(prepared, {schedule.primes});
  for (const Backend backend : available_backends()) {
    for (const auto& kernels : make_kernels(backend)) {
      std::vector<Residues> found = expected.primes;
      std::vector<Residues*> batch;
      for (Residues& residues : found) {
        residues.values.clear();
        batch.push_back(&residues);
        if (batch.size() < kernels->lanes() && &residues != &found.back()) continue;
        PhaseSeconds times;
        kernels->reduce_orbits(prepared, batch, {}, 0, times, {});
        batch.clear();
      }
      EXPECT_TRUE(
          std::ranges::equal(found, expected.primes, {}, &Residues::values, &Residues::values))
          << to_string(backend);
    }
  }
}

TEST(Engine, FindsANewStartWhenTheGivenOneIsWrong) {
  const Schedule schedule = make_flat_schedule(sample_problem(-7'857'907, 64));
  const PreparedPlan prepared(with_unit_weight(schedule.plan));
  Task task{{schedule.primes.front()}};
  Engine engine(best_backend());
  const Residues right = engine.run(prepared, task).primes[0];
  task.primes[0].start = (right.start + 1) % right.p;
  EXPECT_EQ(engine.run(prepared, task).primes[0].values, right.values);
}

TEST(Engine, RefusesDamagedPlansAndPrimes) {
  const Schedule schedule = make_flat_schedule(sample_problem(-7'857'907, 64));
  const std::vector<void (*)(Plan&)> damages{
      [](Plan& plan) { plan.D = 5; },
      [](Plan& plan) { plan.invariant.level = 4; },
      [](Plan& plan) { plan.group.push_back(0); },
      [](Plan& plan) { plan.generators[0].ell = 9; },
      [](Plan& plan) { plan.generators[0].element[0] = UINT32_MAX; },
      [](Plan& plan) { plan.generators[1].element = plan.generators[0].element; },
      [](Plan& plan) { ++plan.tile.height; },
      [](Plan& plan) { plan.digits[0].element = plan.digits[1].element; },
      [](Plan& plan) { plan.tower.push_back(2); },
      [](Plan& plan) { plan.split = 1; }};
  for (size_t i = 0; i < damages.size(); ++i) {
    Plan plan = schedule.plan;
    damages[i](plan);
    EXPECT_THROW(PreparedPlan{with_unit_weight(plan)}, InputError) << i;
  }
  CrtPrime prime = schedule.primes.front();
  prime.t += 2;
  EXPECT_THROW(Engine(best_backend()).run(PreparedPlan(with_unit_weight(schedule.plan)), {{prime}}),
               InputError);
}

}  // namespace
}  // namespace cmcrt
