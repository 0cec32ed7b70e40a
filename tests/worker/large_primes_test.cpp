// The vector kernels at the largest primes that they take, against the portable ones and PARI.
#include <gtest/gtest.h>

#include <sstream>

#include "common/error.h"
#include "common/work/lift.h"
#include "coordinator/planner/planner.h"
#include "tests/support/gp.h"
#include "tests/support/sample_problem.h"
#include "worker/engine.h"

namespace cmcrt {
namespace {

/// The largest primes with v = 1 below each of these powers of 2. Searches at such sizes take too
/// long, so PARI gives j.
Task task_below(const Plan& plan, const std::string& exponents) {
  std::ostringstream script;
  script << "{D = " << plan.D << "; H = polclass(D); foreach([" << exponents << R"(], bits,
    forstep(t = bitor(sqrtint(floor(2^(bits + 2)) + D), 1) - 2, 1, -2, p = (t^2 - D) / 4;
      if(isprime(p), print([p, t, lift(polrootsmod(H, p)[1])]); break)))})";
  const auto kernels = kernel_for<KernelVariants>(Backend::kPortable).wide;
  Task task;
  for (const auto& row : gp_integers(script.str())) {
    const uint64_t p = row.at(0).get_ui(), j = row.at(2).get_ui();
    const auto above =
        kernels->roots_above(*j_relation(plan.invariant), std::array{p}, std::array{j});
    task.primes.push_back({p, row[1].get_ui(), 1, above.at(0).at(0)});
  }
  return task;
}

void expect_portable_residues(const Plan& plan, const Task& task) {
  const PreparedPlan prepared(std::make_shared<const Plan>(plan));
  const Result expected = Engine(Backend::kPortable).run(prepared, task);
  for (const Backend backend : available_backends()) {
    if (backend == Backend::kPortable) continue;
    const Result result = Engine(backend).run(prepared, task);
    for (size_t i = 0; i < task.primes.size(); ++i) {
      const uint64_t p = task.primes[i].p;
      EXPECT_TRUE(make_kernels(backend)[1]->fits(
          p, {prepared.terms, lift_column_terms(*prepared.plan, 1)}));
      EXPECT_EQ(result.primes[i].values, expected.primes[i].values)
          << to_string(backend) << " " << plan.D << " " << p << "^" << plan.lift.power;
    }
  }
}

TEST(LargePrimes, GiveThePortableResiduesInBothStages) {
  // The last level of the first is long enough for transforms at every power.
  for (const auto& [D, N, n] : {std::tuple{-336'131, 71, 113}, {-308'083, 47, 15}}) {
    const Problem problem = sample_problem(D, 256, level(N), n);
    Plan plan = make_schedule(problem, {}, {.most_levels = 0}).plan;
    ASSERT_GT(plan.split, 0);
    // With four lanes the batches begin at 52, 51 and 47 bits.
    const Task task = task_below(plan, "52, 51.9, 51.5, 51.2, 51, 50.5, 50, 49, 47, 46.5, 46, 30");
    ASSERT_EQ(task.primes.size(), 12);
    for (const Stage stage : {Stage::kOrbitTraces, Stage::kOrbitPolynomial}) {
      plan.stage = stage;
      plan.weights.assign(stage == Stage::kOrbitPolynomial ? plan.orbit_count() : 0,
                          problem.fields[0].q - 2);
      for (const uint32_t k : {1, 2, 5, 16}) {
        plan.lift.power = k;
        expect_portable_residues(plan, task);
      }
    }
  }
}

TEST(LargePrimes, HaveTheirCurvesFound) {
  // The ends of the narrow and the wide AVX2 lanes. Many curves have an order that 720720 divides.
  const auto cases = gp_integers(R"({foreach([47, 52], bits, p = precprime(2^bits - 2^15);
    print([p, (p + 1) % 720720]))})");
  ASSERT_EQ(cases.size(), 2);
  for (const Backend backend : available_backends()) {
    if (backend == Backend::kPortable) continue;
    const auto kernels = make_kernels(backend);
    for (const auto& row : cases) {
      const uint64_t p = row[0].get_ui();
      Kernels& fastest = *kernels[kernels[0]->fits(p, kSearchTerms) ? 0 : 1];
      ASSERT_TRUE(fastest.fits(p, kSearchTerms));
      const Strategy strategy{.trace = row[1].get_si(), .torsion = 12};
      // The checked build is too slow to wait for a curve, and tests the sizes on the way.
      const auto j = fastest.find_curve(p, strategy, 1, kChecked ? 100'000 : 1'000'000'000, {}).j;
      if (kChecked && !j) continue;
      ASSERT_TRUE(j) << to_string(backend) << " " << p;
      std::ostringstream script;
      script << "print(abs(ellap(ellinit(ellfromj(Mod(" << *j << "," << p << "))))))";
      EXPECT_EQ(gp_integers(script.str()).at(0).at(0), row[1]);
    }
  }
}

}  // namespace
}  // namespace cmcrt
