#include "service/server/shares.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "service/server/sampler.h"
#include "service/server/throughput.h"
#include "tests/support/local_curve.h"
#include "tests/support/sample_problem.h"
#include "worker/engine.h"

namespace cmcrt {
namespace {

using testing::ElementsAreArray;

TEST(Shares, AFaultCostsThePrimesOfItsPartOrAllIfThereIsNone) {
  const Problem problem = sample_problem(-7'857'907, 128, kJ, 73);
  const Job start(problem, make_schedule(problem));
  const std::map<uint64_t, std::vector<uint64_t>> lost_by_parts{
      {0, {0, 1, 2, 3, 4, 5}}, {1, {0, 1, 2, 3, 4, 5}}, {2, {0, 1, 4, 5}}, {3, {4, 5}}};
  for (const auto& [parts, lost] : lost_by_parts) {
    Job job = start;
    Authorship authorship;
    Shares shares(job, authorship, parts * sizeof(uint64_t) * job.state().sums.size());
    uint64_t next = 0;
    for (const std::string name : {"a", "b", "liar"}) {
      Delivery delivery{name, {next, next + 1}, {}, {{1}, {2}}, nullptr};
      next += 2;
      delivery.result =
          Engine(best_backend()).run(PreparedPlan(job.plan()), job.task(delivery.indices));
      for (Residues& prime : delivery.result.primes) prime.values[0] /= name == "liar" ? 2 : 1;
      ASSERT_EQ(shares.absorb(delivery, best_backend()), 2);
    }
    const auto ignore = [](const std::string& /*author*/) {};
    EXPECT_THAT(shares.withdraw("liar", ignore), ElementsAreArray(lost)) << parts;
    EXPECT_TRUE(shares.withdraw("liar", ignore).empty());
    EXPECT_EQ(shares.claims().size(), 6 - lost.size());
    EXPECT_EQ(finished_job(std::move(job)).failures, 0);
  }
}

TEST(Sampler, RepeatsUnderThreePercentOfALongStageOnAThousandNewWorkers) {
  Round round;
  round.counted.resize(400'000);
  round.check_rate = 0.015;
  Sampler sampler(round);
  std::vector<Trust> workers(1'000);
  int64_t held = 0;
  for (size_t batch = 0; batch < round.counted.size() / 8; ++batch) {
    const int64_t own = std::ranges::count(sampler.choose(8, workers[batch % 1'000], true), true);
    EXPECT_GE(own, batch < 8 ? 8 : batch < 2'000 ? 1 : 0) << batch;
    held += own;
  }
  EXPECT_THAT(held, testing::AllOf(testing::Gt(6'000), testing::Lt(12'000)));
}

TEST(Throughput, KeepsAWeekInFewSpansAndLosesNoResult) {
  constexpr uint64_t kWeek = uint64_t{7} * 86'400;
  Throughput throughput;
  const Clock::time_point start = Clock::now();
  for (uint64_t second = 1; second <= kWeek; ++second)
    throughput.note(3 * second, start + std::chrono::seconds(second));
  double seconds = 0;
  for (const Throughput::Span& span : throughput.spans()) {
    EXPECT_NEAR(static_cast<double>(span.results) / span.seconds, 3, 0.01);
    seconds += span.seconds;
  }
  EXPECT_NEAR(seconds, kWeek, 8192);
  EXPECT_LE(throughput.spans().size(), 120);
}

}  // namespace
}  // namespace cmcrt
