// A subfield changes no answer.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>

#include "common/arith/big_field.h"
#include "common/arith/word.h"
#include "common/work/orbit_group.h"
#include "tests/support/local_curve.h"
#include "tests/support/long_tests.h"
#include "tests/support/pari_oracle.h"
#include "tests/support/probed_job.h"

namespace cmcrt {
namespace {

/// The least prime q > 3 with 4q = t^2 - v^2 D, for a t from this one up.
FieldRequest field_from(int64_t D, Integer t) {
  const int v = (D & 7) == 1 ? 2 : 1;
  for (;; ++t) {
    const Integer four_q = t * t - v * v * D;
    if (four_q % 4 == 0 && four_q > 12 && is_probable_prime(four_q / 4)) return {four_q / 4, t};
  }
}

struct Kind {
  const char* name;
  int64_t least, most;  ///< Of |D|.
  int64_t multiple = 1;
  std::optional<Invariant> invariant{};
};

const std::vector<Kind> kKinds{{"Any", 5'000'000, 300'000'000},
                               {"Even", 5'000'000, 100'000'000, 4},
                               {"ManyGenera", 20'000'000, 500'000'000, 3 * 5 * 7 * 13},
                               {"Conductor", 5'000'000, 100'000'000, 9 * 49},
                               {"EvenConductor", 5'000'000, 100'000'000, 16},
                               {"Ramified", 10'000'000, 300'000'000, 29, Invariant{.level = 87}},
                               {"J", 20'000, 2'000'000, 1, kJ},
                               {"Weber", 10'000'000, 40'000'000, 1, kWeber}};

Problem seeded_problem(const Kind& kind, SeededRandom& random) {
  Problem problem{.method = {.invariant = kind.invariant}};
  while (!is_discriminant(problem.D) || why_unsuitable(kind.invariant.value_or(kJ), problem.D)) {
    const auto size = kind.least + static_cast<int64_t>(random.below(kind.most - kind.least));
    problem.D = -size / kind.multiple * kind.multiple;
  }
  // The least q that D allows, or one of up to 380 bits; and sometimes several.
  for (uint64_t count = random.below(4) == 0 ? 3 : 1; count > 0; --count) {
    const Integer t =
        random.below(3) == 0 ? Integer(1) : Integer(random.next()) << random.below(128);
    problem.fields.push_back(field_from(problem.D, t));
  }
  return problem;
}

/// What a finished job with a subfield shows to work.
void note_features(const JobState& state, std::map<std::string, unsigned>& seen) {
  const Plan& plan = state.schedule.plan;
  const std::vector<uint32_t> orders = OrbitGroup(plan, plan.subfield_levels).group().orders();
  ++seen["subfield"];
  for (const uint32_t order : {2, 3, 4})
    seen["order " + std::to_string(order)] += std::ranges::count(orders, order) > 0 ? 1 : 0;
  seen["not cyclic"] += std::ranges::count(orders, 3) + 2 <= std::ssize(orders) ? 1 : 0;
  ++seen[std::to_string(plan.stage_count()) + " stages"];
  seen["streams"] += plan.lift.streams ? 1 : 0;
  seen["several q"] += state.problem.fields.size() > 1 ? 1 : 0;
  seen["small q"] += state.problem.fields.front().q < -2 * plan.D ? 1 : 0;
}

/// The planner would seldom give so small a job two stages, and never has it stream.
Job with_two_stages(const Job& job, bool streams) {
  const Problem& problem = job.state().problem;
  Schedule schedule = job.state().schedule;
  schedule.plan.split = schedule.plan.tower.size() - 1;
  try {
    schedule = with_pairs(problem, schedule, probe_of(job).traces, false);
  } catch (const FailedCheck&) {
    return job;
  }
  schedule.plan.lift.streams = streams && schedule.plan.lift.power > 1;
  return {problem, schedule};
}

class SubfieldSweep : public testing::TestWithParam<size_t> {};

TEST_P(SubfieldSweep, GivesTheCurvesOfThePlainJob) {
  const Kind& kind = kKinds[GetParam()];
  const unsigned wanted = long_tests_enabled() ? 250 : kChecked ? 3 : 40;
  const std::vector<Backend> backends = available_backends();
  SeededRandom random(GetParam());
  std::map<std::string, unsigned> seen;
  PariOracle oracle;
  unsigned fallbacks = 0;
  for (unsigned i = 0; seen["subfield"] < wanted; ++i) {
    const Problem problem = seeded_problem(kind, random);
    SCOPED_TRACE("D = " + std::to_string(problem.D) + ", q = " + problem.fields[0].q.get_str());
    const Job job = subfield_job(problem);
    if (job.plan()->subfield_levels == 0) continue;
    const JobState with = finished_job(i % 2 == 0 ? job : with_two_stages(job, i % 4 == 1),
                                       {.threads = 1, .backend = backends[i % backends.size()]});
    const Schedule plain = make_schedule(problem, {.threads = 1}, {.most_levels = 0});
    ASSERT_EQ(plain.plan.subfield_levels, 0);
    ASSERT_EQ(with.curves, finished_job(Job(problem, plain)).curves);
    EXPECT_EQ(with.failures, 0);
    oracle.add(kind.name, problem.D, with.curves.front(), PariOracle::Depth::kOrderOnly);
    if (with.schedule.plan.subfield_levels == job.plan()->subfield_levels) {
      note_features(with, seen);
    } else {
      ASSERT_LT(++fallbacks, 2 + wanted / 10);
    }
  }
  EXPECT_THAT(oracle.objections(), testing::IsEmpty());
  if (kChecked) return;
  EXPECT_THAT(seen, testing::AllOf(testing::SizeIs(10),
                                   testing::Each(testing::Pair(testing::_, testing::Gt(0)))));
}

INSTANTIATE_TEST_SUITE_P(Kinds, SubfieldSweep, testing::Range(size_t{0}, kKinds.size()),
                         [](const auto& test) { return kKinds[test.param].name; });

}  // namespace
}  // namespace cmcrt
