#include "common/classgroup/norm_equation.h"

#include <gtest/gtest.h>

#include <set>

#include "common/arith/word.h"

namespace cmcrt {
namespace {

std::vector<Integer> traces_by_search(int64_t D, int64_t q) {
  std::set<int64_t> traces;
  for (int64_t t = 0; t * t < 4 * q; ++t) {
    for (int64_t v = 1; t * t - v * v * D <= 4 * q; ++v) {
      if (t * t - v * v * D == 4 * q) traces.insert({t, -t});
    }
  }
  return {traces.begin(), traces.end()};
}

TEST(NormEquation, AgreesWithExhaustiveSearch) {
  for (const uint32_t q : primes_up_to(300)) {
    if (q <= 3) continue;
    for (int64_t D = -3; D >= -1300; --D) {
      if ((D & 3) > 1) continue;
      ASSERT_EQ(solve_norm_equation(D, q), traces_by_search(D, q)) << "D = " << D << ", q = " << q;
    }
  }
}

TEST(NormEquation, FindsTheTraceOfHelios) {
  const Integer q = (Integer(1) << 255) - 19;
  const Integer order(
      "57896044618658097711785492504343953926549254372227246365156541811699034343327");
  EXPECT_EQ(solve_norm_equation(-7857907, q), (std::vector<Integer>{order - q - 1, q + 1 - order}));
  EXPECT_FALSE(solves_norm_equation(-7857907, q, q - order));
}

}  // namespace
}  // namespace cmcrt
