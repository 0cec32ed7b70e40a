#include "coordinator/roots/graeffe_split.h"

#include <gtest/gtest.h>

#include "common/arith/big_field.h"
#include "coordinator/roots/root_images.h"
#include "tests/coordinator/roots/plain_roots.h"

namespace cmcrt {
namespace {

/// The least prime above 2^bits with q - 1 = 2^v d u for an odd u.
Integer prime_with(unsigned bits, uint64_t d, unsigned v) {
  const Integer step = Integer(d) << v;
  Integer q = (((Integer(1) << bits) / step + 1) | 1) * step + 1;
  while (!is_probable_prime(q)) q += 2 * step;
  return q;
}

/// The sum of weights[i] / (Y - roots[i]).
BigFraction sum_of_poles(const std::vector<Integer>& weights, const std::vector<Integer>& roots,
                         const Integer& q) {
  BigFraction sum{BigPolynomial(roots.size()), with_roots(roots, q)};
  for (size_t i = 0; i < roots.size(); ++i) {
    Integer quotient;
    for (size_t k = roots.size(); k-- > 0;) {
      quotient = (quotient * roots[i] + sum.denominator[k + 1]) % q;
      sum.numerator[k] = (sum.numerator[k] + weights[i] * quotient) % q;
    }
  }
  return sum;
}

TEST(GraeffeSteps, SquareTheRootsAndMultiplyTheWeights) {
  RandomElements random(1);
  const std::vector<std::pair<Integer, size_t>> exponents{{0, 1}, {1, 1}, {1, 4}, {0xb5, 8}};
  for (const Integer& q : {Integer(5), prime_with(64, 2, 0), prime_with(268, 2, 0)}) {
    for (const size_t n : {2, 3, 4, 7, 8, 9, 63, 64, 65, 191, 256, 300}) {
      const std::vector<Integer> weights = random.take(n, q), roots = random.take(n, q);
      const BigFraction given = sum_of_poles(weights, roots, q);
      for (const auto& [exponent, steps] : exponents) {
        std::vector<Integer> c = weights, z = roots;
        for (size_t i = 0; i < n; ++i) {
          c[i] = c[i] * power_mod(z[i], exponent, q) % q;
          z[i] = power_mod(z[i], Integer(1) << steps, q);
        }
        const BigFraction expected = sum_of_poles(c, z, q);
        for (const Backend backend : available_backends()) {
          const BigFraction found = RootFinder(q, {backend, 3}).graeffe(given, exponent, steps);
          EXPECT_EQ(found.numerator, expected.numerator) << q << " " << n << " " << exponent;
          EXPECT_EQ(found.denominator, expected.denominator) << q << " " << n << " " << steps;
        }
      }
    }
  }
}

TEST(GraeffeSplit, GivesThePartOfAPlainPower) {
  RandomElements random(2);
  for (const auto& [d, v] : {std::pair(2U, 0U), {6, 0}, {10, 1}, {16, 40}, {60, 2}}) {
    const Integer q = prime_with(100, d, v);
    for (const size_t n : {2, 3, 32, 49, 130}) {
      // The second seldom splits.
      for (const BigPolynomial& f : {with_roots(random.take(n, q), q), random.monic(n, q)}) {
        const uint32_t shift = n % 2 == 0 ? 4095 : 0;
        const BigPolynomial expected = plain_part(f, shift, d, q);
        for (const Backend backend : available_backends()) {
          RootFinder finder(q, backend);
          EXPECT_EQ(graeffe_split(finder, f, shift, d), expected) << d << " " << n;
        }
      }
    }
  }
}

TEST(GraeffeSplit, TakesARootThatTheShiftMakesZero) {
  const Integer q = prime_with(100, 6, 1);
  std::vector<Integer> roots = RandomElements(3).take(40, q);
  roots[0] = q - 7;
  const BigPolynomial f = with_roots(roots, q);
  RootFinder finder(q, best_backend());
  EXPECT_EQ(graeffe_split(finder, f, 7, 6), plain_part(f, 7, 6, q));
}

TEST(GraeffeSplit, DeclinesRootsThatMeetAndAPartThatIsTooLarge) {
  const Integer q = prime_with(100, 20, 0);
  RootFinder finder(q, best_backend());
  std::vector<Integer> roots = RandomElements(4).take(60, q);
  for (const Integer& twin : {roots[0], residue(-roots[0] - 2 * 7, q)}) {
    roots[1] = twin;
    EXPECT_FALSE(graeffe_split(finder, with_roots(roots, q), 7, 20));
  }
  roots = RandomElements(5).take(60, q);
  for (Integer& root : roots) root = power_mod(root, 20, q);
  EXPECT_FALSE(graeffe_split(finder, with_roots(roots, q), 0, 20));
}

TEST(GraeffeSplit, LeavesTheRootAsItWas) {
  RandomElements random(6);
  for (const auto& [d, v] : {std::pair(30U, 0U), {32, 9}}) {
    const Integer q = prime_with(200, d, v);
    ASSERT_TRUE(graeffe_is_faster(q, 100, splitting_divisor(q, 100), 8));
    for (const bool repeated : {false, true}) {
      std::vector<Integer> roots = random.take(100, q);
      if (repeated) roots[1] = roots[0];
      const BigPolynomial f = with_roots(roots, q);
      const auto expected = plain_root(f, q);
      for (const Backend backend : available_backends())
        EXPECT_EQ(RootFinder(q, backend).root(f), expected) << d << " " << repeated;
    }
  }
}

TEST(RootImages, AgreeWithTheImagesOfTheRoots) {
  RandomElements random(7);
  for (const Integer& q : {Integer(53), prime_with(100, 2, 0)}) {
    for (const size_t n : {1, 2, 3, 8, 9, 50}) {
      const std::vector<Integer> roots = random.take(n, q), map = random.take(n, q);
      std::vector<Integer> shifted, mapped;
      for (const Integer& root : roots) {
        shifted.emplace_back(root + 4095);
        Integer& value = mapped.emplace_back();
        for (size_t k = n; k-- > 0;) value = (value * root + map[k]) % q;
      }
      EXPECT_EQ(shifted_roots(with_roots(roots, q), 4095, q), with_roots(shifted, q)) << n;
      EXPECT_EQ(mapped_roots(with_roots(roots, q), map, q, {}), with_roots(mapped, q)) << n;
    }
  }
}

}  // namespace
}  // namespace cmcrt
