// Where a subfield cannot be used, or fails, the job goes on to the same curve.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numeric>

#include "common/arith/word.h"
#include "coordinator/subfield/subfield.h"
#include "tests/support/local_curve.h"
#include "tests/support/probed_job.h"
#include "tests/support/sample_problem.h"

namespace cmcrt {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// Does each round's primes in one batch, which a test may tamper with.
struct ScriptedHost : LocalHost {
  ScriptedHost() : LocalHost({.threads = 1}) {
    options.on_warning = [this](const std::string& text) { warnings.push_back(text); };
  }

  void compute_primes(Job& job) override {
    std::vector<uint64_t> indices(job.prime_count());
    std::iota(indices.begin(), indices.end(), 0);
    Result result = Engine(best_backend()).run(PreparedPlan(job.plan()), job.task(indices));
    probes += job.plan()->stage == Stage::kProbe ? 1 : 0;
    if (tamper) tamper(*job.plan(), result);
    states.push_back(job.state());
    job.absorb(indices, result);
    states.push_back(job.state());
  }

  JobState finish(Job job) {
    run_algorithm_2(job, *this);
    return job.state();
  }

  std::function<void(const Plan&, Result&)> tamper;
  unsigned probes = 0;
  std::vector<std::string> warnings;
  std::vector<JobState> states;  ///< At the start and the end of each round.
};

std::vector<Curve> plain_curves(const Problem& problem) {
  return finished_job(Job(problem, make_schedule(problem, {}, {.most_levels = 0}))).curves;
}

void add_one(Residues& residues, size_t place) {
  residues.values[place] = (residues.values[place] + 1) % residues.p;
}

class SubfieldFaults : public testing::Test {
 protected:
  /// With a stage for the levels between the subfield and the last.
  static Job in_two_stages(const Problem& problem) {
    Schedule schedule = subfield_job(problem, 2).state().schedule;
    schedule.plan.split = schedule.plan.tower.size() - 1;
    return {problem, schedule};
  }

  /// How many levels its subfield had in the end.
  uint32_t finish(const Job& job) {
    const JobState state = host_.finish(job);
    EXPECT_EQ(state.curves, plain_curves(job.state().problem));
    return state.schedule.plan.subfield_levels;
  }

  const Problem problem_ = sample_problem(-116'799'691, 128);
  const Job job_ = in_two_stages(problem_);
  ScriptedHost host_;
};

TEST_F(SubfieldFaults, ResumesFromEachStep) {
  EXPECT_EQ(finish(job_), 2);
  EXPECT_THAT(host_.warnings, IsEmpty());
  ASSERT_EQ(host_.states.size(), 6);
  for (const JobState& state : host_.states) {
    const JobState resumed = finished_job(Job(state));
    EXPECT_EQ(resumed.curves, plain_curves(problem_));
    EXPECT_EQ(resumed.round, 3);
  }
}

TEST_F(SubfieldFaults, RefusesStatesThatDoNotFit) {
  finish(job_);
  const JobState &probing = host_.states[0], &paired = host_.states[2];
  const std::vector<std::pair<const JobState*, void (*)(JobState&)>> damages{
      {&probing, [](JobState& state) { state.schedule.probe_bits = 100'000; }},
      {&probing, [](JobState& state) { state.schedule.primes.clear(); }},
      {&probing, [](JobState& state) { state.problem.method.algorithm = 1; }},
      {&paired, [](JobState& state) { state.schedule.probe_bits = UINT32_MAX; }},
      {&paired, [](JobState& state) { state.schedule.primes.back().pairs.pop_back(); }},
      {&paired, [](JobState& state) { state.schedule.primes[0].pairs[1] = UINT64_MAX; }},
      {&paired, [](JobState& state) { state.schedule.plan.subfield_levels = 3; }},  // Order 8.
      {&paired, [](JobState& state) { state.schedule.plan.subfield_levels = 99; }}};
  for (const auto& [sound, damage] : damages) {
    JobState state = *sound;
    damage(state);
    EXPECT_THROW(Job{state}, InputError);
  }
}

TEST_F(SubfieldFaults, AProbeThatIsWrongOnceIsRepeated) {
  host_.tamper = [&](const Plan& plan, Result& result) {
    if (plan.stage == Stage::kProbe && host_.probes == 1) add_one(result.primes[0], 1);
  };
  EXPECT_EQ(finish(job_), 2);
  EXPECT_THAT(host_.warnings, ElementsAre(HasSubstr("the probe was wrong")));
}

TEST_F(SubfieldFaults, EveryDigitOfTheProbeIsChecked) {
  const Probe probe = probe_of(job_);
  for (size_t i = 0; i < probe.traces.size() * probe.k; ++i) {
    Probe spoiled = probe;
    spoiled.traces[i / probe.k] += integer_power(probe.p, i % probe.k);
    EXPECT_THROW(Subfield(*job_.plan(), spoiled, {}), ProbeMismatch) << i;
  }
}

TEST_F(SubfieldFaults, AnUnsuitablePrimeIsNotBlamedOnTheWorker) {
  Probe probe = probe_of(job_);
  probe.p = 141'233;  // It divides D, and ramifies in the subfield.
  try {
    const Subfield subfield(*job_.plan(), probe, {});
    ADD_FAILURE();
  } catch (const UnusableSubfield& failure) {
    EXPECT_FALSE(failure.suspects_worker()) << failure.what();
  }
}

TEST_F(SubfieldFaults, AProbeThatFailsTwiceLeadsToFewerLevels) {
  host_.tamper = [&](const Plan& plan, Result& result) {
    if (plan.stage == Stage::kProbe && plan.subfield_levels == 2) add_one(result.primes[0], 1);
  };
  EXPECT_LT(finish(job_), 2);
  EXPECT_THAT(host_.warnings, ElementsAre(HasSubstr("the probe does not agree")));
}

// This gives a true label, but of y + 1.
TEST_F(SubfieldFaults, AProbeThatIsWrongUnseenFailsTheNextStage) {
  host_.tamper = [&](const Plan& plan, Result& result) {
    if (plan.stage != Stage::kProbe || host_.probes > 1) return;
    for (size_t at = 0; at < plan.digit_count(); at += plan.lift.power)
      add_one(result.primes[0], at);
  };
  EXPECT_EQ(finish(job_), 2);
  EXPECT_THAT(host_.warnings, ElementsAre(HasSubstr("the CRT sums failed")));
}

TEST_F(SubfieldFaults, OneWrongPrimeIsRemovedInEachStage) {
  host_.tamper = [](const Plan& plan, Result& result) {
    if (plan.stage != Stage::kProbe) add_one(result.primes[1], 0);
  };
  EXPECT_EQ(finish(job_), 2);
  EXPECT_THAT(host_.warnings, ElementsAre(HasSubstr("were removed"), HasSubstr("were removed")));
}

TEST_F(SubfieldFaults, ABoundThatIsTooLowIsRaised) {
  finish(job_);
  Schedule low = host_.states[2].schedule;
  low.first_stage_primes /= 2;
  EXPECT_EQ(finish(Job(problem_, low)), 2);
  EXPECT_THAT(host_.warnings, ElementsAre(HasSubstr("the CRT sums failed")));
  EXPECT_GT(host_.states.back().schedule.height_bits[0], 1.4 * low.height_bits[0]);
}

TEST_F(SubfieldFaults, TwoFailedRoundsDropTheSubfield) {
  host_.tamper = [](const Plan& plan, Result& result) {
    if (plan.subfield_levels == 0 || plan.stage != Stage::kOrbitPolynomial) return;
    for (Residues& residues : result.primes) add_one(residues, 0);
  };
  EXPECT_EQ(finish(job_), 0);
  EXPECT_EQ(host_.warnings.size(), 2);
  EXPECT_EQ(host_.states.back().failures, 0);
  EXPECT_EQ(host_.states.back().schedule.height_bits,
            make_schedule(problem_, {}, {.most_levels = 0}).height_bits);
}

// These D are so small that the faults come by themselves.
TEST_F(SubfieldFaults, TooFewLargeValuesLeadToFewerLevels) {
  const Problem problem = sample_problem(-18'544, 40, kJ);
  Schedule schedule = subfield_job(problem).state().schedule;
  ASSERT_EQ(schedule.plan.subfield_levels, 1);  // The planner foresees it.
  schedule.plan.split = schedule.plan.subfield_levels = 2;
  schedule.probe_bits += 32;
  EXPECT_LT(finish(Job(problem, schedule)), 2);
  EXPECT_THAT(host_.warnings, ElementsAre(HasSubstr("the probe does not agree")));
}

TEST_F(SubfieldFaults, ARepeatedTraceModuloQLeadsToOneLevel) {
  EXPECT_EQ(finish(subfield_job({-20'964, {{12'637, 172}}, {2, kJ}})), 0);
  EXPECT_THAT(host_.warnings, ElementsAre(HasSubstr("no simple root")));
}

// Which primes divide its norm depends on the lattice reduction, so the failure is put in.
TEST_F(SubfieldFaults, AVanishingMultiplierLeadsToFewerLevelsWithNoFailedRound) {
  Job job = job_;
  job.begin_again(UnusableSubfield("vanishes"), [](const Schedule&) {}, {});
  EXPECT_EQ(job.state().failures, 0);
  EXPECT_LT(finish(job), 2);
}

TEST_F(SubfieldFaults, SomeRequestsHaveNone) {
  std::vector<Problem> problems(5, problem_);
  problems[0].method.algorithm = 1;
  problems[1].method.class_subgroup_order = 11;
  problems[2].method.algorithm = 1;
  problems[2].every_root = true;
  const auto& [q, t] = problem_.fields.front();
  problems[3].fields.push_back({q * q, t * t - 2 * q});
  problems[4] = {problem_.D, {}, {}, Goal::kDecomposition, q};
  for (const Problem& problem : problems)
    EXPECT_EQ(subfield_job(problem).plan()->subfield_levels, 0);
}

}  // namespace
}  // namespace cmcrt
