#include <gmock/gmock.h>

#include "tests/support/local_curve.h"
#include "tests/support/long_tests.h"
#include "tests/support/pari_oracle.h"
#include "tests/support/published_curves.h"

namespace cmcrt {
namespace {

// Rebuilds the curves with least <= |D| < bound from their orders, and returns how many there are.
int rebuild_published_curves(int64_t least, int64_t bound) {
  PariOracle oracle;
  int count = 0;
  for (const PublishedCurve& published : published_curves()) {
    if (-published.D < least || -published.D >= bound) continue;
    SCOPED_TRACE(published.name);
    const JobState state = finished_job(checked_problem({.D = std::to_string(published.D),
                                                         .q = published.q.get_str(),
                                                         .order = published.order.get_str()}),
                                        2);
    EXPECT_EQ(state.curves.at(0).order(), published.order);
    EXPECT_EQ(state.schedule.plan.class_number, published.class_number);
    using enum PariOracle::Depth;
    oracle.add(published.name, published.D, state.curves.at(0),
               -published.D < 1'000'000 ? kClassPolynomial : kOrderOnly);
    ++count;
  }
  EXPECT_THAT(oracle.objections(), testing::IsEmpty());
  return count;
}

TEST(PublishedCurves, BelowHalfABillion) {
  EXPECT_EQ(rebuild_published_curves(0, 500'000'000), 17);
}

TEST(PublishedCurves, BelowAHundredBillion) {
  if (!long_tests_enabled()) GTEST_SKIP() << "runs with ./check --long";
  EXPECT_EQ(rebuild_published_curves(500'000'000, 100'000'000'000), 8);
}

}  // namespace
}  // namespace cmcrt
