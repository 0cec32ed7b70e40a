#include "common/modular/modular_polynomial.h"

#include <gtest/gtest.h>

#include <sstream>

#include "common/modular/weber_trace.h"
#include "tests/support/gp.h"
#include "tests/support/sample_problem.h"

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
  for (const uint32_t ell : {5, 7, 11, 29, 149}) {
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

/// The order in q of relation(T_N, other), from series of that length. For a prime N with N - 1
/// dividing 24, T_N is t + c / t up to a constant, where t is a power of eta(q) / eta(q^N).
Integer order_at_eta_quotient(const Bivariate& relation, uint32_t N, const std::string& other,
                              unsigned length) {
  std::ostringstream script;
  script << "N = " << N << "; k = 24 / (N - 1); z = q + O(q^" << length << "); e = eta(z);"
         << "t = (e / subst(e, q, q^N))^k / q; T = t + N^(k / 2) / t + k; U = " << other
         << "; print(valuation(0";
  for (size_t i = 0; i < relation.size(); ++i) {
    for (size_t k = 0; k < relation[i].size(); ++k)
      script << "+(" << relation[i][k] << ")*T^" << i << "*U^" << k;
  }
  return gp_integers(script.str() + ", q))").at(0).at(0);
}

TEST(ModularPolynomial, PsiVanishesAtEtaQuotients) {
  for (const uint32_t N : {2, 13})
    EXPECT_GT(order_at_eta_quotient(*j_relation(level(N)), N, "ellj(z)", 60), 30) << N;
}

TEST(ModularPolynomial, OfThePrimeOfTheLevelVanishesAtEtaQuotients) {
  for (const uint32_t N : {2, 3, 5, 7}) {
    const Bivariate& Phi = *modular_polynomial(level(N), N);
    ASSERT_EQ(Phi.size(), 2 * N + 1);
    EXPECT_NE(Phi.back(), Bivariate::value_type(2 * N + 1));
    EXPECT_GT(order_at_eta_quotient(Phi, N, "subst(T, q, q^N)", 200), 50) << N;
  }
}

TEST(ModularPolynomial, IsTheSameOnEveryBackEnd) {
  for (const Backend backend : available_backends()) {
    EXPECT_EQ(compute_relation(kJ, 23, backend), *modular_polynomial(kJ, 23));
    EXPECT_EQ(compute_relation(level(94), 67, backend), *modular_polynomial(level(94), 67));
    EXPECT_EQ(compute_relation(level(110), 0, backend), *j_relation(level(110)));
  }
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
