// Class polynomials from PARI are identified, and their neighbours are not.
#include "analysis/identify/identify.h"

#include <gmock/gmock.h>

#include "analysis/identify/by_resultant.h"
#include "tests/support/gp.h"
#include "tests/support/local_curve.h"
#include "tests/support/long_tests.h"

namespace cmcrt {
namespace {

using testing::HasSubstr;

Identification identified(const std::vector<Integer>& H, unsigned algorithm = 2) {
  return identify({H.begin(), H.end()}, algorithm);
}

std::vector<Integer> from_pari(const std::string& polynomial) {
  return gp_integers("print(Vecrev(" + polynomial + "))").at(0);
}

void check_with_neighbour(int64_t D, std::vector<Integer> H, unsigned algorithm) {
  EXPECT_EQ(identified(H, algorithm).D, D);
  H[0] += 1;
  EXPECT_EQ(identified(H, algorithm).D, std::nullopt) << "H_D + 1 for D = " << D;
}

TEST(Identify, TellsTheDiscriminantsOfTable1FromTheirNeighbours) {
  for (const int64_t size : {571, 2299, 6571, 9124, 25747, 21592, 42499, 34180, 60748, 64203}) {
    check_with_neighbour(-size, from_pari("polclass(-" + std::to_string(size) + ")"), 2);
  }
}

// PARI would take many minutes to make these.
TEST(Identify, TellsTheLargeDiscriminantsOfTable1FromTheirNeighbours) {
  if (!long_tests_enabled()) GTEST_SKIP() << "a long test";
  for (const int64_t size :
       {157051,   249451,   516931,   565852,   1016731,  910539,  1480588,  1757251,
        2366443,  2127259,  3150331,  3469651,  4428859,  3460787, 6268987,  5226388,
        7776619,  6423467,  7874131,  8427715,  10340347, 7885067, 12907387, 12266403,
        13845211, 12955579, 19028875, 26553843, 27589459, 23519868}) {
    check_with_neighbour(-size, by_crt(-size), 2);
  }
}

TEST(Identify, KnowsEverySmallDiscriminantByBothAlgorithms) {
  for (const auto& row :
       gp_integers("forstep(D = -3, -260, -1, if (D % 4 < 2, print(D, Vecrev(polclass(D)))))")) {
    for (const unsigned algorithm : {1, 2}) {
      check_with_neighbour(row[0].get_si(), {row.begin() + 1, row.end()}, algorithm);
    }
  }
  check_with_neighbour(-2299, from_pari("polclass(-2299)"), 1);
}

TEST(Identify, GivesTheReasonForNo) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"polclass(-43) * polclass(-63)", "reducible, with a factor of degree 1"},
      {"polclass(-23)^2", "reducible"},
      {"polclass(-5279) * polclass(-4391)", "reducible, with a factor of degree 79"},
      {"-polclass(-23)", "not monic"},
      {"1", "constant"}};
  for (const auto& [polynomial, reason] : cases) {
    const std::vector<Integer> H = from_pari(polynomial);
    for (const unsigned algorithm : {1, 2}) {
      const Identification found = identified(H, algorithm);
      EXPECT_EQ(found.D, std::nullopt) << polynomial;
      EXPECT_THAT(found.reason, HasSubstr(reason)) << polynomial;
    }
  }
  EXPECT_THAT(identify({Rational(1, 2), 1}, 2).reason, HasSubstr("not an integer"));
}

// These have roots modulo few primes, so the search reaches the batches of Remark 31.
TEST(Identify, RejectsPolynomialsWithSmallGaloisGroups) {
  for (const char* polynomial :
       {"polcyclo(257)", "polclass(-4391, 1)", "subst(polclass(-1999), x, x + 1)"}) {
    EXPECT_EQ(identified(from_pari(polynomial)).D, std::nullopt) << polynomial;
  }
}

TEST(Identify, ComparesWhatLooksRightModuloItsFirstPrime) {
  // The least prime that splits H_-571 is 149.
  const Identification found = identified(from_pari("polclass(-571) + 149"));
  EXPECT_EQ(found.D, std::nullopt);
  EXPECT_THAT(found.reason, HasSubstr("differs from H_D for the one possible D, -571"));
}

TEST(SupersingularPolynomial, HasTheSupersingularRootsOfPari) {
  for (const auto& row :
       gp_integers("forprime(p = 5, 47, g = ffprimroot(ffgen(p^2)); f = if (p % 3 == 2, x, 1);"
                   " for (k = 1, p^2 - 1, if (ellissupersingular(g^k), f *= x - g^k));"
                   " print(p, apply(c -> if (type(c) == \"t_INT\", c, c.pol), Vecrev(f))))")) {
    const std::vector<uint64_t> f = supersingular_polynomial(row[0].get_ui());
    EXPECT_EQ(std::vector<Integer>(f.begin(), f.end()), std::vector(row.begin() + 1, row.end()));
  }
}

}  // namespace
}  // namespace cmcrt
