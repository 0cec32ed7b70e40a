#include "coordinator/roots/root_finder.h"

#include <gtest/gtest.h>

#include <sstream>

#include "common/arith/big_field.h"
#include "common/lanes/transform_primes.h"
#include "coordinator/roots/descent.h"
#include "tests/coordinator/roots/plain_roots.h"
#include "tests/support/gp.h"

namespace cmcrt {
namespace {

Integer two_to_the(unsigned bits, int offset) { return (Integer(1) << bits) + offset; }

TEST(RootFinder, PowersAgreeWithPari) {
  // The last prime is past the size that the lanes take.
  const std::vector<std::pair<Integer, unsigned>> cases{{7, 5},
                                                        {two_to_the(61, -1), 2},
                                                        {two_to_the(255, -19), 16},
                                                        {two_to_the(255, -19), 17},
                                                        {two_to_the(127, -1), 300},
                                                        {two_to_the(9941, -1), 3},
                                                        {two_to_the(11213, -1), 4}};
  for (const auto& [q, n] : cases) {
    std::ostringstream script;
    script << "q = " << q << "; n = " << n
           << "; setrand(n); f = x^n + Pol(vector(n, i, random(q)));"
           << "print(Vecrev(f)); print(Vecrev(liftall(Mod(x + 4095, f * Mod(1, q))^123456789), n))";
    const auto rows = gp_integers(script.str());
    for (const Backend backend : available_backends()) {
      EXPECT_EQ(RootFinder(q, backend).shifted_power(rows.at(0), 4095, 123456789), rows.at(1))
          << to_string(backend) << " " << n;
    }
  }
}

TEST(RootFinder, PowersAgreeWithFlintAtTheEdges) {
  RandomElements random(1);
  // The last two are the greatest primes that the lanes themselves would take.
  for (const Integer& q : {Integer(5), two_to_the(127, -1), Integer(transform_primes(46, 1)[0].p),
                           Integer(transform_primes(56, 1)[0].p)}) {
    for (const size_t n : {2, 3, 4, 5, 15, 16, 17, 47, 48, 49, 128, 129}) {
      const BigPolynomial f = random.monic(n, q);
      for (const Integer& exponent :
           {Integer(1), Integer(2), Integer(n), two_to_the(9, 0), two_to_the(97, -1)}) {
        const BigPolynomial expected = plain_power(f, 4095, exponent, q);
        for (const Backend backend : available_backends()) {
          EXPECT_EQ(RootFinder(q, backend).shifted_power(f, 4095, exponent), expected)
              << to_string(backend) << " " << q << " " << n << " " << exponent;
        }
      }
    }
  }
}

// The size of q decides where the two bases lie in the vectors, and how much room they have.
TEST(RootFinder, PowersAgreeWithFlintForEverySizeOfQ) {
  RandomElements random(2);
  for (unsigned bits = 3; bits < 500; ++bits) {
    Integer q = two_to_the(bits, -1);
    while (!is_probable_prime(q)) q -= 2;
    const BigPolynomial f = random.monic(5 + bits % 2 * 16, q);
    const BigPolynomial expected = plain_power(f, 4095, 1023, q);
    for (const Backend backend : available_backends())
      EXPECT_EQ(RootFinder(q, backend).shifted_power(f, 4095, 1023), expected) << bits;
  }
}

TEST(RootFinder, FindsTheSameRootOnEveryBackEnd) {
  gmp_randclass random(gmp_randinit_default);
  for (const Integer& q : {Integer(5), Integer(101), two_to_the(127, -1), two_to_the(255, -19)}) {
    for (const size_t n : {1, 2, 3, 4, 13, 70}) {
      std::vector<Integer> roots(n);
      for (Integer& root : roots) root = random.get_z_range(q);
      const auto root = RootFinder(q, Backend::kPortable).root(with_roots(roots, q));
      ASSERT_TRUE(root) << q << " " << n;
      EXPECT_GE(std::ranges::count(roots, *root), 1);
      for (const Backend backend : available_backends())
        EXPECT_EQ(RootFinder(q, backend).root(with_roots(roots, q)), root);
    }
  }
}

TEST(RootFinder, GcdsAgreeWithPariWhereDegreesFallUnevenly) {
  for (const Integer& q : {Integer(5), two_to_the(255, -19)}) {
    std::ostringstream script;
    script << "q = " << q
           << "; setrand(1); r(n) = Mod(1, q) * (x^n + Pol(vector(n, i, random(q))));\n"
           << "foreach([[0, 39], [9, 39], [30, 3], [30, 0]], s, c = r(s[1]); f = c * r(40); g = c "
              "* r(s[2]) * (s[2] > 0);"
           << "d = gcd(f, g); foreach([Vecrev(f), Vecrev(g, poldegree(f)), Vecrev(d / "
              "pollead(d))], v, print(lift(v))))";
    const auto rows = gp_integers(script.str());
    ASSERT_EQ(rows.size(), 12);
    for (const Backend backend : available_backends()) {
      for (size_t i = 0; i < rows.size(); i += 3)
        EXPECT_EQ(RootFinder(q, backend).gcd(rows[i], rows[i + 1]), rows[i + 2]) << i;
    }
  }
}

TEST(RootFinder, LongPowersAndGcdsAgreeWithPariOnAnyThreads) {
  for (const Integer& q : {Integer(5), two_to_the(127, -1)}) {
    std::ostringstream script;
    script << "q = " << q
           << "; setrand(2); r(n) = Mod(1, q) * (x^n + Pol(vector(n, i, random(q))));\n"
           << "c = r(137); f = c * r(1400); g = c * r(1350); d = gcd(f, g);"
           << "foreach([Vecrev(f), Vecrev(g, 1537), Vecrev(d / pollead(d)),"
           << "Vecrev(lift(Mod(x + 3, f)^(10^9 + 7)), 1537)], v, print(lift(v)))";
    const auto rows = gp_integers(script.str());
    for (const Backend backend : available_backends()) {
      for (const unsigned threads : {1, 3}) {
        RootFinder finder(q, {backend, threads});
        EXPECT_EQ(finder.gcd(rows.at(0), rows.at(1)), rows.at(2)) << q << " " << threads;
        EXPECT_EQ(finder.shifted_power(rows[0], 3, 1'000'000'007), rows.at(3)) << threads;
      }
    }
  }
}

TEST(RootFinder, SaysWhenThereIsNone) {
  RootFinder finder(103, best_backend());
  EXPECT_FALSE(finder.root({1, 0, 1}));
  EXPECT_FALSE(finder.root({1, 0, 2, 0, 1}));
}

TEST(Descent, PassesOverRepeatedRootsAndSaysWhenAllAre) {
  Descent descent(101, best_backend());
  const auto weights = [&](const std::vector<Integer>& roots) {
    BigPolynomial V = with_roots(roots, 101);
    V.pop_back();
    return descent.weights(V, std::array{static_cast<uint32_t>(roots.size())});
  };
  const std::vector<Integer> found = weights({3, 3, 9, 50, 50});
  EXPECT_EQ(found[1], found[0] * 9 % 101);
  EXPECT_THROW(weights({3, 3, 50, 50}), NoSimpleRoot);
  EXPECT_THROW(weights({4, 4, 4}), NoSimpleRoot);
}

}  // namespace
}  // namespace cmcrt
