#include "coordinator/planner/root_model.h"

#include <gtest/gtest.h>

#include <cmath>

namespace cmcrt {
namespace {

TEST(RootModel, PricesEveryDegreeAndField) {
  for (const Integer& q :
       {Integer(5), Integer((Integer(1) << 255) - 19), Integer((Integer(1) << 11213) - 1)}) {
    for (const Backend backend : all_backends()) {
      double last = root_seconds(backend, 1, q);
      EXPECT_EQ(last, 0);
      for (const double degree : {2, 3, 25, 300, 5000, 630'000}) {
        const double seconds = root_seconds(backend, degree, q);
        EXPECT_TRUE(std::isfinite(seconds) && seconds > last) << bit_length(q) << " " << degree;
        last = seconds;
      }
    }
  }
}

}  // namespace
}  // namespace cmcrt
