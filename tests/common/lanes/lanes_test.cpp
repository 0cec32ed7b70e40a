#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/common/lanes/lane_trials.h"

namespace cmcrt {
namespace {

void expect_no_faults(Trial LaneTrials::*trial) {
  for (const Backend backend : available_backends()) {
    BothVariants variants = portable_trials();
#ifdef __x86_64__
    if (backend == Backend::kAvx2) variants = avx2_trials();
    if (backend == Backend::kAvx512) variants = avx512_trials();
#endif
    EXPECT_THAT((variants[0].*trial)(), testing::IsEmpty()) << to_string(backend) << ", narrow";
    EXPECT_THAT((variants[1].*trial)(), testing::IsEmpty()) << to_string(backend) << ", wide";
  }
}

TEST(Lanes, AreRightAtTheEndsOfTheirValuesAndPrimes) { expect_no_faults(&LaneTrials::edges); }
TEST(Lanes, HoldAsManyTermsAsTheyPromise) { expect_no_faults(&LaneTrials::sums); }
TEST(Lanes, HoldAsLargeASmallSumAsTheyPromise) { expect_no_faults(&LaneTrials::small_sums); }
TEST(Lanes, ReduceTheWidestAndLongestIntegers) { expect_no_faults(&LaneTrials::integers); }
TEST(Lanes, TransformsGiveCyclicProducts) { expect_no_faults(&LaneTrials::transforms); }
TEST(Lanes, CarryOutOfTheLongestColumns) { expect_no_faults(&LaneTrials::columns); }
TEST(Lanes, MultiplyPolynomialsModuloTheLargestPowers) { expect_no_faults(&LaneTrials::powers); }

TEST(Lanes, OfSeveralLimbsAreRightAtTheEndsOfTheirValuesAndSizes) {
  for (const Backend backend : available_backends()) {
    Trial trial = portable_limb_trial;
#ifdef __x86_64__
    if (backend == Backend::kAvx2) trial = avx2_limb_trial;
    if (backend == Backend::kAvx512) trial = avx512_limb_trial;
#endif
    EXPECT_THAT(trial(), testing::IsEmpty()) << to_string(backend);
  }
}

TEST(Lanes, RefuseMisuseInTheCheckedBuild) {
  if (!kChecked) GTEST_SKIP() << "runs with ./check --checked";
  expect_no_faults(&LaneTrials::misuse);
}

}  // namespace

}  // namespace cmcrt
