#include "api/driver.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>
#include <numeric>

#include "common/error.h"
#include "tests/support/local_curve.h"
#include "tests/support/sample_problem.h"
#include "worker/engine.h"

namespace cmcrt {
namespace {

class JobTest : public testing::Test {
 protected:
  static Curve finish(Job job) { return finished_job(std::move(job)).curves.at(0); }

  static std::vector<uint64_t> first_indices(uint64_t count) {
    std::vector<uint64_t> indices(count);
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
  }

  static Result work(const Job& job, std::span<const uint64_t> indices) {
    return Engine(best_backend()).run(PreparedPlan(job.plan()), job.task(indices));
  }

  /// Has the driver run one round, whose residues are tampered with.
  RoundReport run_round(const std::function<void(Result&)>& tamper) {
    struct OneRound : LocalHost {
      using LocalHost::LocalHost;
      void compute_primes(Job& job) override {
        if (report) throw Cancelled();
        const auto indices = first_indices(job.prime_count());
        Result result = work(job, indices);
        change(result);
        job.absorb(indices, result);
      }
      void on_round(const Job& /*job*/, const RoundReport& seen) override { report = seen; }

      std::function<void(Result&)> change;
      std::optional<RoundReport> report;
    } host{RunOptions()};
    host.change = tamper;
    try {
      run_algorithm_2(job_, host);
    } catch (const Cancelled&) {
      // The next round is left to the caller.
    }
    return host.report.value();
  }

  static void add_one(Residues& residues) {
    residues.values[0] = (residues.values[0] + 1) % residues.p;
  }

  const Problem request_ = sample_problem(-7'857'907, 128, {}, 73);
  const Schedule schedule_ = make_schedule(request_);
  Job job_{request_, schedule_};
  const Curve curve_ = finish(job_);
};

TEST_F(JobTest, RetriesWhenTheBoundIsTooLow) {
  Schedule low = schedule_;
  low.primes.resize(low.primes.size() * 3 / 4);
  low.first_stage_primes = std::min<uint64_t>(low.first_stage_primes, low.primes.size());
  for (double& bits : low.height_bits) bits *= 0.75;
  const Job job(finished_job(Job(request_, low)));
  EXPECT_EQ(job.state().failures, 1);
  EXPECT_EQ(job.state().curves.at(0), curve_);
}

TEST_F(JobTest, RemovesOneWrongPrimeInEachStage) {
  for (const uint64_t index : {2, 5}) {
    const RoundReport report = run_round([&](Result& result) { add_one(result.primes[index]); });
    EXPECT_EQ(report.repaired_prime, index);
    EXPECT_FALSE(report.retry_cause);
  }
  EXPECT_EQ(job_.state().curves.at(0), curve_);
}

TEST_F(JobTest, WithdrawingAPartLeavesTheSumsOfTheOtherPrimes) {
  const std::vector<uint64_t> kept{0, 2}, gone{1, 3};
  Job plain = job_;
  const Result result = work(job_, kept);
  plain.absorb(kept, result);
  std::vector<uint64_t> first(job_.state().sums.size()), second = first;
  job_.absorb(gone, work(job_, gone), best_backend(), first);
  job_.absorb(kept, result, best_backend(), second);
  EXPECT_NE(job_.state().sums, plain.state().sums);
  job_.withdraw(gone, first);
  EXPECT_EQ(job_.state().sums, plain.state().sums);
  EXPECT_EQ(job_.state().schedule, plain.state().schedule);
  EXPECT_EQ(job_.remaining(), plain.remaining());
  EXPECT_EQ(finish(job_), curve_);
}

TEST_F(JobTest, TheSameErrorAtEveryPrimeNeverBecomesACurve) {
  run_round([](Result&) {});
  const RoundReport report =
      run_round([](Result& result) { std::ranges::for_each(result.primes, add_one); });
  EXPECT_TRUE(report.retry_cause);
  EXPECT_FALSE(job_.finished());
  EXPECT_EQ(finish(job_), curve_);
}

TEST_F(JobTest, GivesUpWithTheCauseWhenEveryRoundFails) {
  const auto spoil_two = [](Result& result) {
    std::ranges::for_each(std::span(result.primes).first(2), add_one);
  };
  EXPECT_TRUE(run_round(spoil_two).retry_cause);
  EXPECT_TRUE(run_round(spoil_two).retry_cause);
  EXPECT_THAT([&] { run_round(spoil_two); },
              testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("CRT sums")));
}

TEST_F(JobTest, CountsEachPrimeOnceAndResumesFromItsState) {
  const std::vector<uint64_t> indices{3, 0, 3};
  const Result result = work(job_, indices);
  EXPECT_EQ(job_.absorb(indices, result), 2);
  EXPECT_EQ(job_.absorb(indices, result), 0);
  const Job resumed{JobState(job_.state())};
  EXPECT_EQ(resumed.remaining(), job_.prime_count() - 2);
  EXPECT_EQ(finish(resumed), curve_);
}

TEST_F(JobTest, RefusesResultsAndStatesThatDoNotFit) {
  const auto indices = first_indices(2);
  const JobState before = job_.state();
  const std::vector<void (*)(Result&)> damages{
      [](Result& result) { result.primes.pop_back(); },
      [](Result& result) { std::swap(result.primes[0], result.primes[1]); },
      [](Result& result) { result.primes[1].values.push_back(0); },
      [](Result& result) { result.primes[1].values[0] = result.primes[1].p; },
      [](Result& result) { result.primes[1].start = kNoStart; }};
  for (const auto damage : damages) {
    Result result = work(job_, indices);
    damage(result);
    EXPECT_THROW(job_.absorb(indices, result), InputError);
  }
  EXPECT_EQ(job_.state(), before);
  JobState short_sums = before;
  short_sums.sums.pop_back();
  EXPECT_THROW(Job{short_sums}, InputError);
  JobState repeated_prime = before;
  repeated_prime.schedule.primes[1] = repeated_prime.schedule.primes[0];
  EXPECT_THROW(Job{repeated_prime}, InputError);
}

}  // namespace
}  // namespace cmcrt
