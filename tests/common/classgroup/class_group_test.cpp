#include "common/classgroup/class_group.h"

#include <gtest/gtest.h>

#include <numeric>
#include <set>

#include "common/arith/word.h"
#include "tests/support/gp.h"

namespace cmcrt {
namespace {

std::set<std::pair<int64_t, int64_t>> reduced_forms_by_search(int64_t D) {
  std::set<std::pair<int64_t, int64_t>> forms;
  for (int64_t a = 1; 3 * a * a <= -D; ++a) {
    for (int64_t b = 1 - a; b <= a; ++b) {
      const int64_t c = (b * b - D) / (4 * a);
      if (b * b - 4 * a * c != D || c < a || (c == a && b < 0)) continue;
      if (std::gcd(std::gcd(a, b), c) == 1) forms.emplace(a, b);
    }
  }
  return forms;
}

TEST(ClassGroup, VisitsEveryReducedFormOnce) {
  for (int64_t D = -3; D >= -1500; --D) {
    if ((D & 3) > 1) continue;
    const ClassGroup group(D);
    std::set<std::pair<int64_t, int64_t>> visited;
    group.for_each_form([&](const Form& form) { visited.emplace(form.a, form.b); });
    ASSERT_EQ(visited, reduced_forms_by_search(D)) << D;
    ASSERT_EQ(group.order(), visited.size()) << D;
  }
}

TEST(ClassGroup, HasTheCyclicFactorsThatPariFinds) {
  // High 2-rank, 3-rank 3, large conductors, and a sample of sizes.
  const auto rows = gp_integers(R"(setrand(1); {
    foreach(concat([-4*3*5*7*11*13*17*19, -3321607, -4*1009^2, -3*2^30, -163*10007^2],
                   vector(24, i, -4 * random(10^(4 + i \ 3)) - 4 + i % 2)), D,
      print([D, vecsort(concat([[f[1]^f[2] | f <- Col(factor(n))] | n <- concat(1, quadclassunit(D).cyc)]))]))})");
  ASSERT_EQ(rows.size(), 29);
  for (const auto& row : rows) {
    std::vector<uint32_t> orders = ClassGroup(row[0].get_si()).quotient().group.orders();
    std::ranges::sort(orders);
    EXPECT_EQ(std::vector<Integer>(orders.begin(), orders.end()),
              std::vector(row.begin() + 1, row.end()))
        << row[0];
  }
}

TEST(ClassGroup, LogarithmsAddUnderComposition) {
  SeededRandom random(2);
  for (const int64_t D : {-5460L, -3321607L, -13569850003L, -4 * 9 * 1000003L}) {
    const ClassGroup group(D);
    const Quotient whole = group.quotient();
    Form product = principal_form(D);
    Element sum = whole.group.zero();
    for (const uint32_t ell : primes_up_to(150)) {
      const auto form = prime_form(D, ell);
      if (!form) continue;
      const auto exponent = static_cast<int64_t>(random.below(1000));
      product = compose(product, power(*form, exponent));
      whole.group.add(sum, whole.group.multiple(whole.image(group.log(*form)), exponent));
      ASSERT_EQ(whole.image(group.log(product)), sum) << D << " " << ell;
    }
    EXPECT_EQ(whole.group.span_order(whole.images), group.order());
  }
}

TEST(Form, ComposesAtTheLargestDiscriminant) {
  const int64_t D = -99'999'999'999'999'999;
  const auto rows =
      gp_integers("D = " + std::to_string(D) + "; f = qfbprimeform(D, 2)^123456789; " +
                  "print(Vec(f)); print(Vec(f^987654321))");
  const Form result = power(make_form(D, rows.at(0)[0].get_si(), rows[0][1].get_si()), 987654321);
  EXPECT_EQ((std::vector<Integer>{result.a, result.b, result.c}), rows.at(1));
}

}  // namespace
}  // namespace cmcrt
