#include <gtest/gtest.h>

#include "tests/support/each_backend.h"
#include "tests/support/local_curve.h"

namespace cmcrt {
namespace {

using Determinism = OnEachBackend;
CMCRT_ON_EACH_BACKEND(Determinism);

TEST_P(Determinism, TheCurveDoesNotDependOnThreadsOrBackEnd) {
  const std::vector<CurveSpec> requests{
      {.D = "-379", .q = "101"},
      {.D = "-971", .q = "1029167", .invariant = "j", .subgroup_order = "5"},
      {.D = "-100007", .q = "1208925820522825779819749", .invariant = "weber"},
      {.D = "-7857907", .q = "2^255-19"},
      {.D = "-7857907", .q = "2^255-19", .algorithm = "1"}};
  for (const CurveSpec& text : requests) {
    const Problem request = checked_problem(text);
    const Curve expected = finished_job(request, 1, Backend::kPortable).curves.at(0);
    for (const unsigned threads : {1, 2, 7}) {
      EXPECT_EQ(finished_job(request, threads, GetParam()).curves.at(0), expected)
          << "D = " << request.D << ", " << threads << " threads";
    }
  }
}

}  // namespace
}  // namespace cmcrt
