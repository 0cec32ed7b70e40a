// Point counts and endomorphism rings, against PARI's ellap and the roots of its polclass.
#include "curves/endomorphism_ring.h"

#include <gtest/gtest.h>

#include "curves/point_count.h"
#include "tests/support/gp.h"

namespace cmcrt {
namespace {

TEST(PointCount, AgreesWithPariFromThreeToSixtyTwoBits) {
  // A third of the curves have j = 0 or 1728, whose groups are often far from cyclic.
  const auto rows = gp_integers(
      "setrand(1); show(p) = my(a = vector(3, i, random(p)), k = random(6), E);"
      " if (k < 2, a[1] = 0; a[2 + k] = 0); E = ellinit([0, a[1], 0, a[2], a[3]], p);"
      " if (#E, print([p, a, ellap(E)]));\n"
      "forprime(p = 3, 3000, for (i = 1, 6, show(p)));"
      " for (n = 12, 62, show(precprime(2^n))); for (n = 24, 400, if (isprime(n^2 + 1),"
      " print([n^2 + 1, 0, 1, 0, ellap(ellinit([1, 0], n^2 + 1))])))");
  ASSERT_GT(rows.size(), 2500U);
  for (const auto& row : rows) {
    ASSERT_EQ(frobenius_trace(row[1].get_ui(), row[2].get_ui(), row[3].get_ui(), row[0].get_ui()),
              row[4])
        << "p = " << row[0];
  }
}

// One root of H_D for each conductor u | v, modulo a prime with 4q = t^2 - v^2 D_K.
void check_every_conductor(int64_t D_K, unsigned v, unsigned t_bits) {
  const auto rows =
      gp_integers("D = " + std::to_string(D_K) + "; v = " + std::to_string(v) + "; t = 2^" +
                  std::to_string(t_bits) + "; until(type(q) == \"t_INT\" && isprime(q), t++;" +
                  " q = (t^2 - v^2 * D) / 4); fordiv(v, u, if (-u^2 * D < 40000," +
                  " print([q, u, lift(polrootsmod(polclass(u^2 * D), q)[1])])))");
  ASSERT_GE(rows.size(), 2U);
  for (const auto& row : rows) {
    for (const Integer& guess : {Integer(1), row[1], Integer(v)}) {
      const Conductor found =
          endomorphism_conductor(row[2], FiniteField(row[0], {}), {D_K, v}, guess);
      EXPECT_TRUE(found.exact);
      EXPECT_EQ(found.value, row[1]) << "D_K = " << D_K << ", q = " << row[0] << ", " << guess;
    }
  }
}

TEST(EndomorphismRing, ReadsSmallPrimesFromVolcanoes) {
  for (const int64_t D_K : {-3, -4, -7, -8, -15, -23}) check_every_conductor(D_K, 2 * 8 * 9, 8);
  check_every_conductor(-11, 5 * 7, 40);
}

TEST(EndomorphismRing, FindsLargePrimesByRelations) {
  for (const int64_t D_K : {-3, -4, -7, -20}) check_every_conductor(D_K, 2 * 37 * 41, 14);
  check_every_conductor(-19, 43 * 43 * 1009, 40);
}

}  // namespace
}  // namespace cmcrt
