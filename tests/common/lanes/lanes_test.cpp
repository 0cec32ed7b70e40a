#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/common/lanes/lane_trials.h"
#include "tests/support/each_backend.h"

namespace cmcrt {
namespace {

class VectorLanes : public OnEachBackend {
 protected:
  static void expect_no_faults(Trial LaneTrials::*trial) {
    const auto trials = kernel_for<BackendTrials>(GetParam());
    EXPECT_THAT((trials.narrow.*trial)(), testing::IsEmpty()) << "narrow";
    EXPECT_THAT((trials.wide.*trial)(), testing::IsEmpty()) << "wide";
  }
};
CMCRT_ON_EACH_BACKEND(VectorLanes);

TEST_P(VectorLanes, AreRightAtTheEndsOfTheirValuesAndPrimes) {
  expect_no_faults(&LaneTrials::edges);
}
TEST_P(VectorLanes, HoldAsManyTermsAsTheyPromise) { expect_no_faults(&LaneTrials::sums); }
TEST_P(VectorLanes, HoldAsLargeASmallSumAsTheyPromise) {
  expect_no_faults(&LaneTrials::small_sums);
}
TEST_P(VectorLanes, ReduceTheWidestAndLongestIntegers) { expect_no_faults(&LaneTrials::integers); }
TEST_P(VectorLanes, TransformsGiveCyclicProducts) { expect_no_faults(&LaneTrials::transforms); }
TEST_P(VectorLanes, CarryOutOfTheLongestColumns) { expect_no_faults(&LaneTrials::columns); }
TEST_P(VectorLanes, MultiplyPolynomialsModuloTheLargestPowers) {
  expect_no_faults(&LaneTrials::powers);
}

TEST_P(VectorLanes, OfSeveralLimbsAreRightAtTheEndsOfTheirValuesAndSizes) {
  EXPECT_THAT(kernel_for<BackendTrials>(GetParam()).limbs(), testing::IsEmpty());
}

TEST_P(VectorLanes, RefuseMisuseInTheCheckedBuild) {
  if (!kChecked) GTEST_SKIP() << "runs with ./check --checked";
  expect_no_faults(&LaneTrials::misuse);
}

}  // namespace

}  // namespace cmcrt
