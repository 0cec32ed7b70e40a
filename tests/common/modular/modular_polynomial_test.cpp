#include "common/modular/modular_polynomial.h"

#include <gtest/gtest.h>

#include "common/modular/q_expansion.h"
#include "common/modular/weber_trace.h"
#include "tests/support/gp.h"
#include "tests/support/sample_request.h"

namespace cmcrt {
namespace {

Bivariate pari_polynomial(uint32_t ell, int pari_invariant) {
  return gp_integers("l = " + std::to_string(ell) + "; P = polmodular(l, " +
                     std::to_string(pari_invariant) +
                     "); for(i = 0, l + 1, print(Vecrev(polcoef(P, i), l + 2)))");
}

TEST(ModularPolynomial, IsParisForJAndWeber) {
  for (const uint32_t ell : {2, 3, 5, 23})
    EXPECT_EQ(*modular_polynomial(kJ, ell), pari_polynomial(ell, 0));
  for (const uint32_t ell : {5, 7, 11, 29}) {
    EXPECT_EQ(*modular_polynomial(kWeber, ell), pari_polynomial(ell, 1)) << ell;
  }
}

TEST(ModularPolynomial, IsSymmetricAndMeetsKroneckersCongruenceAtEveryLevel) {
  for (const Invariant invariant : all_invariants()) {
    for (const uint32_t ell : {2, 3, 7, 11}) {
      if (invariant.level % ell == 0) continue;
      const Bivariate& Phi = *modular_polynomial(invariant, ell);
      for (uint32_t i = 0; i <= ell + 1; ++i) {
        for (uint32_t k = 0; k <= ell + 1; ++k) {
          // (X^ell - Y)(X - Y^ell)
          const bool outer = i + k == ell + 1 && i * k == 0;
          const uint64_t expected = outer ? 1 : i == k && (i == 1 || i == ell) ? ell - 1 : 0;
          ASSERT_EQ(residue(Phi[i][k], ell), expected) << to_string(invariant) << " " << ell;
          ASSERT_EQ(Phi[i][k], Phi[k][i]) << to_string(invariant) << " " << ell;
        }
      }
    }
  }
}

TEST(QExpansion, MatchesEtaQuotients) {
  // T_2 and T_13 are t + c / t, for t a power of eta(q) / eta(q^N), up to a constant.
  const auto rows = gp_integers(R"(e = eta(q + O(q^60)); {
    foreach([[2, 24], [13, 2]], v, t = (e / subst(e, q, q^v[1]))^v[2] / q;
      print(Vec(t + v[1]^(v[2] / 2) / t + v[2])[1..50] % 1000003))})");
  const SeriesRing ring(1000003);
  EXPECT_TRUE(std::ranges::equal(q_expansion(ring, level(2), 50), rows.at(0)));
  EXPECT_TRUE(std::ranges::equal(q_expansion(ring, level(13), 50), rows.at(1)));
}

TEST(WeberTrace, IsThatOfParisClassPolynomialUpToSign) {
  const auto rows = gp_integers(R"({
    foreach([-7, -23, -31, -47, -71, -175, -343, -719, -4079, -25 * 199, -100007, -1000015], D,
      H = polclass(D, 1); print([D, abs(polcoef(H, poldegree(H) - 1))]))})");
  ASSERT_EQ(rows.size(), 12);
  for (const auto& row : rows)
    EXPECT_EQ(abs(weber_trace(ClassGroup(row[0].get_si()))), row[1]) << row[0];
}

}  // namespace
}  // namespace cmcrt
