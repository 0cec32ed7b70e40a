#include "common/work/family.h"

#include <gtest/gtest.h>

#include "common/arith/big_field.h"

namespace cmcrt {
namespace {

TEST(Families, HavePolynomialsThatMakePairingFriendlyCurves) {
  for (const Family& family : families()) {
    if (family.q.coefficients.empty()) continue;
    int members = 0;
    for (Integer x = -100; x <= 100; ++x) {
      if (!family.q(x)) continue;
      ++members;
      const Integer q = family.q(x).value(), t = family.t(x).value(), r = family.r(x).value();
      EXPECT_EQ((q + 1 - t) % r, 0) << family.name;
      EXPECT_EQ((integer_power(q, family.embedding_degree) - 1) % r, 0) << family.name;
      EXPECT_TRUE(!family.has_prime_order() || q + 1 - t == r) << family.name;
      if (const auto [a, b, kappa, N] = family.pell; family.construction == Construction::kPell) {
        EXPECT_EQ((b * x + a) * (b * x + a) - kappa * (4 * q - t * t), N) << family.name;
      } else {
        EXPECT_TRUE(exact_square_root((t * t - 4 * q) * family.D)) << family.name;
      }
    }
    EXPECT_GT(members, 0) << family.name;
  }
}

}  // namespace
}  // namespace cmcrt
