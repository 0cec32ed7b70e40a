#include <gtest/gtest.h>

#include "common/arith/word.h"
#include "common/classgroup/class_group.h"

namespace cmcrt {
namespace {

TEST(Contracts, AreEvaluatedInTheCheckedBuildAlone) {
  int evaluations = 0;
  CMCRT_REQUIRE(++evaluations > 0);
  EXPECT_EQ(evaluations, kChecked ? 1 : 0);
}

TEST(Contracts, StopCallsThatBreakThem) {
  if (!kChecked) GTEST_SKIP() << "runs with ./check --checked";
  EXPECT_THROW(valuation(0, 2), BrokenContract);
  EXPECT_THROW(inverse_mod(6, 9), BrokenContract);
  EXPECT_THROW(ClassGroup(-5), BrokenContract);
  EXPECT_THROW(compose(principal_form(-7), principal_form(-8)), BrokenContract);
}

}  // namespace

}  // namespace cmcrt
