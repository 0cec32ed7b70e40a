#include <gtest/gtest.h>

#include "common/input/check_request.h"
#include "tests/end_to_end/local_curve.h"

namespace cmcrt {
namespace {

TEST(Determinism, TheCurveDoesNotDependOnThreadsOrBackEnd) {
  const std::vector<RequestText> requests{
      {.D = "-379", .q = "101"},
      {.D = "-971", .q = "1029167", .invariant = "j", .subgroup_order = "5"},
      {.D = "-100007", .q = "1208925820522825779819749", .invariant = "weber"},
      {.D = "-7857907", .q = "2^255-19"},
      {.D = "-7857907", .q = "2^255-19", .algorithm = "1"}};
  for (const RequestText& text : requests) {
    const Request request = check_request(text).request;
    const Curve expected = finished_job(request, 1, Backend::kPortable).curve.value();
    for (const Backend backend : available_backends()) {
      for (const unsigned threads : {1, 2, 7}) {
        EXPECT_EQ(finished_job(request, threads, backend).curve, expected)
            << "D = " << request.D << ", " << to_string(backend) << ", " << threads << " threads";
      }
    }
  }
}

}  // namespace
}  // namespace cmcrt
