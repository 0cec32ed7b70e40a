// Canonical lifts and the p-adic class polynomial: the paper's example, PARI, and the CRT method.
#include <gmock/gmock.h>

#include "common/arith/word.h"
#include "common/error.h"
#include "padic/canonical_lift.h"
#include "padic/class_polynomial.h"
#include "tests/support/gp.h"
#include "tests/support/local_curve.h"
#include "tests/support/long_tests.h"

namespace cmcrt {
namespace {

TEST(CanonicalLift, GivesTheDigitsOfBrokersExample) {
  EXPECT_EQ(starting_curve(-639).p, 643U);
  EXPECT_EQ(starting_curve(-639).trace, 4);
  EXPECT_THAT(balanced_digits(canonical_lift(295, 643, 16), 643, 16),
              testing::ElementsAre(295, -155, 195, 287, -153, 245, 272, 298, -277, 170, -123, -86,
                                   -165, -115, 195, 56));
}

// Small primes give the small discriminants, where Phi_ell has double roots and cycles fail.
TEST(CanonicalLift, IsTheRootOfAClassPolynomialForEveryOrdinaryJ) {
  const auto rows = gp_integers(
      "forprime(p = 5, 61, for (j = 0, p - 1, t = ellap(ellinit(ellfromj(Mod(j, p))));"
      " if (t == 0, print([p, j, -1]); next); [D, v] = coredisc(t^2 - 4 * p, 1);"
      " fordiv(v, u, foreach(polrootspadic(polclass(u^2 * D), p, 7), r,"
      " if (Mod(lift(r), p) == j, print([p, j, lift(r) % p^7]))))))");
  ASSERT_EQ(rows.size(), 496U);  // The sum of the primes.
  for (const auto& row : rows) {
    const uint64_t p = row[0].get_ui(), j = row[1].get_ui();
    if (row[2] < 0) {
      EXPECT_THROW(canonical_lift(j, p, 7), InputError);
    } else {
      EXPECT_EQ(canonical_lift(j, p, 7), row[2]) << "p = " << p << ", j = " << j;
    }
  }
}

TEST(CanonicalLift, AgreesWithPariForALargeClassGroup) {
  // The ring has discriminant -404, and Z[pi] has index 100003 in it.
  const auto row = gp_integers(
                       "t = 2^20; until(isprime(p), t++; p = t^2 + 100003^2 * 404 / 4);"
                       " r = lift(polrootspadic(polclass(-404), p, 9)[1]); print([p, r])")
                       .at(0);
  EXPECT_EQ(canonical_lift(residue(row[1], row[0].get_ui()), row[0].get_ui(), 9), row[1]);
}

TEST(PadicClassPolynomial, AgreesWithPariOnEverySmallDiscriminant) {
  for (const auto& row :
       gp_integers("forstep(D = -3, -200, -1, if (D % 4 < 2, print(D, Vecrev(polclass(D)))))")) {
    EXPECT_EQ(padic_class_polynomial(row[0].get_si()), std::vector(row.begin() + 1, row.end()))
        << "D = " << row[0];
  }
}

TEST(PadicClassPolynomial, AgreesWithTheCrtOnASeededSample) {
  SeededRandom random(6);
  std::vector<int64_t> sample{-639, -7392, -3 * 53 * 53, -4 * 37 * 37, -7 * 64 * 64};
  while (sample.size() < (long_tests_enabled() ? 300U : 25U)) {
    const auto D = -static_cast<int64_t>(200 + random.below(long_tests_enabled() ? 300000 : 30000));
    if ((D & 3) < 2) sample.push_back(D);
  }
  for (const int64_t D : sample) {
    EXPECT_TRUE(padic_class_polynomial(D) == by_crt(D)) << D;
  }
}

}  // namespace
}  // namespace cmcrt
