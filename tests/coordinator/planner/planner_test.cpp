#include "coordinator/planner/planner.h"
#include "coordinator/planner/summary.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "common/error.h"
#include "coordinator/choice/tower.h"
#include "coordinator/job.h"
#include "tests/support/sample_problem.h"
#include "worker/prepared_plan.h"

namespace cmcrt {
namespace {

TEST(Planner, AlgorithmTwoHoldsFarLessThanAlgorithmOne) {
  Problem request = sample_problem(-12'901'800'539, 1024);
  const Schedule two = make_schedule(request);
  request.method.algorithm = 1;
  const Schedule one = make_schedule(request);
  EXPECT_GT(two.plan.orbit_count(), 1);
  EXPECT_EQ(one.plan.orbit_count(), 1);
  EXPECT_LE(forecast(request, two, Backend::kPortable).crt_bytes, kCrtByteAllowance);
  EXPECT_GT(forecast(request, one, Backend::kPortable).crt_bytes, 2 * kCrtByteAllowance);
}

TEST(Planner, LargeJobsGetValidPlansWithSmallSums) {
  for (const int64_t D :
       {-1'562'041'959'411L, -4 * 1155 * 13 * 17 * 1'000'003L, -3 * 600'011L * 600'011}) {
    Schedule schedule = make_schedule(sample_problem(D, 256));
    const Job job(sample_problem(D, 256), schedule);
    const PreparedPlan prepared(job.plan());
    for (const CrtPrime& prime : schedule.primes) validate(prime, job.state().schedule.plan);
    EXPECT_NE(schedule.plan.tile.width, 0) << D;
    const auto bytes = [&] {
      return forecast(sample_problem(D, 256), schedule, Backend::kPortable).crt_bytes;
    };
    EXPECT_LE(bytes(), 2.5 * kCrtByteAllowance) << D;  // A power widens each sum.
    schedule.plan.lift.power = 1;
    EXPECT_LE(bytes(), kCrtByteAllowance) << D;
  }
}

TEST(Planner, TakesASubfieldOnlyWhereItRepays) {
  const auto pieces = [](int64_t D) {
    const Problem problem = sample_problem(D, 256);
    return summarize(problem, make_schedule(problem)).subfield_pieces;
  };
  EXPECT_THAT(pieces(-515'369'978'987), testing::ElementsAre(2, 2, 4, 3));
  EXPECT_THAT(pieces(-7'857'907), testing::IsEmpty());       // Too short a job.
  EXPECT_THAT(pieces(-13'569'850'003), testing::IsEmpty());  // h = 89 * 227.
}

TEST(Planner, HonoursEverySubgroupOrder) {
  for (const uint64_t n : {1, 2, 4, 73, 146, 292}) {
    EXPECT_EQ(make_schedule(sample_problem(-7'857'907, 64, {}, n)).plan.subgroup_order(), n);
  }
  // Too small for a grid, and the least generators do not give these subgroups.
  EXPECT_EQ(make_schedule(sample_problem(-2592, 64, level(19), 4)).plan.subgroup_order(), 4);
  EXPECT_EQ(make_schedule(sample_problem(-7200, 64, {}, 8)).plan.subgroup_order(), 8);
  EXPECT_EQ(make_schedule(sample_problem(-47'628, 64, {}, 27)).plan.subgroup_order(), 27);
  EXPECT_THAT([] { make_schedule(sample_problem(-7'857'907, 64, {}, 3)); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("class number, 292")));
}

TEST(Planner, RefusesWhatCouldNeverBeHeld) {
  EXPECT_THAT(
      [] {
        make_schedule({-10'000'000'000'003, {}, {1, kJ}, Goal::kClassPolynomial});
      },
      testing::ThrowsMessage<InputError>(testing::HasSubstr("limit of 1 TB")));
}

TEST(Planner, StopsWhenAsked) {
  std::stop_source source;
  source.request_stop();
  EXPECT_THROW(
      make_schedule(sample_problem(-10'000'006'055'889'179, 256), {.stop = source.get_token()}),
      Cancelled);
}

TEST(Planner, NamesTheInvariantFactors) {
  EXPECT_THAT(class_group_structure(-163), testing::IsEmpty());
  EXPECT_THAT(class_group_structure(-3'321'607), testing::ElementsAre(63, 3, 3));
}

}  // namespace
}  // namespace cmcrt
