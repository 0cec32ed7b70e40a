#include "common/arith/big_field.h"

#include <gtest/gtest.h>

#include "common/arith/word.h"

namespace cmcrt {
namespace {

TEST(BigField, AgreesWithIntegerArithmetic) {
  gmp_randclass random(gmp_randinit_mt);
  random.seed(1);
  for (const unsigned bits : {3, 63, 64, 65, 256, 1000, 10176, 10240, 20000}) {
    const Integer top = Integer(1) << bits;
    for (const Integer& q : {Integer(top - 1), Integer(random.get_z_bits(bits) | (top / 2 + 1))}) {
      BigField field(q);
      const std::vector<Integer> values{0, 1, q - 1, random.get_z_range(q), random.get_z_range(q)};
      BigField::Element result = field.zero();
      for (const Integer& x : values) {
        for (const Integer& y : values) {
          field.add(result, field.element(x), field.element(y));
          EXPECT_EQ(result, field.element(x + y));
          field.subtract(result, field.element(x), field.element(y));
          EXPECT_EQ(result, field.element(x - y));
          field.multiply(result, field.element(x), field.element(y));
          field.multiply(result, result, result);
          EXPECT_EQ(field.integer(result), x * x * y * y % q);
        }
      }
    }
  }
}

TEST(BigSquareRoot, IsTheLesserRootInSmallFields) {
  for (const uint32_t q : primes_up_to(260)) {
    if (q == 2) continue;
    std::vector<std::optional<Integer>> roots(q);
    for (uint32_t x = 0; 2 * x < q; ++x) roots[x * x % q] = x;
    for (uint32_t a = 0; a < q; ++a) {
      ASSERT_EQ(square_root(Integer(a) - q, Integer(q)), roots[a]) << a << " mod " << q;
    }
  }
}

TEST(BigSquareRoot, CopesWithAHighPowerOfTwo) {
  const Integer q = 3 * (Integer(1) << 2208) + 1;
  ASSERT_TRUE(is_probable_prime(q));
  const Integer x = q / 7;
  EXPECT_EQ(square_root(x * x, q), x);
}

TEST(ProbablePrime, RejectsStrongPseudoprimes) {
  EXPECT_TRUE(is_probable_prime((Integer(1) << 521) - 1));
  EXPECT_FALSE(is_probable_prime((Integer(1) << 523) - 1));
  EXPECT_FALSE(is_probable_prime(Integer("3317044064679887385961981")));  // Bases 2 to 41.
  EXPECT_FALSE(is_probable_prime(-7));
}

}  // namespace
}  // namespace cmcrt
