// Small requests of kinds that CM tools have got wrong. The answers come from PARI/GP.
#include <gmock/gmock.h>

#include "tests/support/local_curve.h"
#include "tests/support/pari_oracle.h"

namespace cmcrt {
namespace {

void expect_curve_of_order(int q, int order, int64_t D, const std::vector<int>& roots) {
  PariOracle oracle;
  for (const auto& given : {std::optional(std::to_string(D)), std::optional<std::string>()}) {
    const Problem request =
        checked_problem({.D = given, .q = std::to_string(q), .order = std::to_string(order)});
    EXPECT_EQ(request.D, D);
    const Curve curve = finished_job(request).curves.at(0);
    EXPECT_EQ(curve.order(), order);
    EXPECT_THAT(roots, testing::Contains(curve.j.get_si()));
    oracle.add("q = " + std::to_string(q), D, curve);
  }
  EXPECT_THAT(oracle.objections(), testing::IsEmpty());
}

TEST(HardSmall, AnOrderThatAlsoKillsTheTwist) {
  expect_curve_of_order(23, 16, -7, {6});
  expect_curve_of_order(23, 32, -7, {6});
}

TEST(HardSmall, AllSixTwistsOfJZero) {
  for (const int order : {3, 4, 7, 9, 12, 13}) expect_curve_of_order(7, order, -3, {0});
}

TEST(HardSmall, AllFourTwistsOfJ1728) {
  for (const int order : {2, 4, 8, 10}) expect_curve_of_order(5, order, -4, {1728 % 5});
}

TEST(HardSmall, ADiscriminantThatIsNotSquarefree) { expect_curve_of_order(41, 30, -20, {12, 40}); }

TEST(HardSmall, ASmallPrimeOrder) { expect_curve_of_order(17, 23, -43, {15}); }

TEST(HardSmall, ACycleOfTwoCurves) {
  expect_curve_of_order(101, 97, -379, {17, 33, 36});
  expect_curve_of_order(97, 101, -379, {52, 67, 70});
}

}  // namespace
}  // namespace cmcrt
