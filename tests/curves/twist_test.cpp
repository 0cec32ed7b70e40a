#include "curves/twist.h"
#include "tests/support/local_curve.h"

#include <gtest/gtest.h>

#include <set>
#include <vector>

#include "common/arith/big_field.h"
#include "common/arith/word.h"
#include "common/classgroup/norm_equation.h"
#include "common/error.h"
#include "curves/order.h"

namespace cmcrt {
namespace {

int64_t trace_by_counting(const Curve& curve) {
  const uint64_t q = curve.q.get_ui(), a = curve.a.get_ui(), b = curve.b.get_ui();
  std::vector<int64_t> roots(q);
  for (uint64_t y = 0; y < q; ++y) ++roots[y * y % q];
  int64_t points = 1;
  for (uint64_t x = 0; x < q; ++x) points += roots[(x * x % q * x + a * x + b) % q];
  return static_cast<int64_t>(q) + 1 - points;
}

/// 1 if the curve has the trace that it claims, -1 if its twist has, and 0 if neither has.
int trace_sign(const Curve& curve) {
  const FiniteField F(curve.q, {});
  const auto trace = trace_among(F, {F(curve.a), F(curve.b)}, {curve.trace, -curve.trace});
  return trace ? sgn(*trace * curve.trace) : 0;
}

bool has_its_j(const Curve& curve) {
  const Integer cube = 4 * curve.a * curve.a * curve.a;
  const Integer discriminant = residue(cube + 27 * curve.b * curve.b, curve.q);
  return discriminant != 0 && residue(1728 * cube - curve.j * discriminant, curve.q) == 0;
}

// The traces for which j has a twist, after checking each twist by counting its points.
std::set<int64_t> accepted_traces(const Integer& j, int64_t q) {
  std::set<int64_t> traces;
  for (int64_t size = 1; size * size < 4 * q; ++size) {
    for (const int64_t t : {size, -size}) {
      const std::optional<Curve> curve = twist_with_trace(j, q, t);
      if (!curve) continue;
      EXPECT_TRUE(has_its_j(*curve)) << "q = " << q << ", j = " << j;
      EXPECT_EQ(trace_by_counting(*curve), t) << "q = " << q << ", j = " << j;
      traces.insert(t);
    }
  }
  return traces;
}

TEST(Twist, FindsExactlyTheOrdinaryCurvesOfTinyFields) {
  for (const int64_t q : {5, 7, 11, 13, 17, 23, 29, 37}) {
    std::vector<std::set<int64_t>> accepted;
    for (int64_t j = 0; j < q; ++j) accepted.push_back(accepted_traces(j, q));
    std::vector<std::set<int64_t>> expected(q);
    for (int64_t index = 0; index < q * q; ++index) {
      Curve curve{.q = q, .j = 0, .a = index / q, .b = index % q, .trace = 0};
      while (curve.j < q && !has_its_j(curve)) ++curve.j;
      if (curve.j < q && trace_by_counting(curve) != 0) {
        expected[curve.j.get_ui()].insert(trace_by_counting(curve));
      }
    }
    EXPECT_EQ(accepted, expected) << "q = " << q;
  }
}

// Over n^2 + 1 and n^2 + n + 1, a twist is (Z/n)^2, so that several orders kill all its points.
TEST(Twist, IsNotMisledByGroupsOfSmallExponent) {
  EXPECT_EQ(accepted_traces(1728, 130 * 130 + 1).size(), 4);
  EXPECT_EQ(accepted_traces(0, 131 * 131 + 131 + 1).size(), 6);
  // The curves 2-isogenous to these, with CM by -16 and -12.
  EXPECT_EQ(accepted_traces(287496 % 16901, 16901).size(), 2);
  EXPECT_EQ(accepted_traces(54000 % 17293, 17293).size(), 2);
}

TEST(Twist, AcceptsOnlyTheTrueTracesOfRandomInvariants) {
  SeededRandom random(1);
  for (const int64_t q : {16411, 65537, 100003}) {
    for (int i = 0; i < 4; ++i) EXPECT_EQ(accepted_traces(random.below(q), q).size(), 2);
  }
}

TEST(Twist, GivesThePublishedModelsOfSecp256k1AndPallas) {
  const Integer q = (Integer(1) << 256) - (Integer(1) << 32) - 977;
  const Integer order("0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141");
  EXPECT_EQ(twist_with_trace(0, q, q + 1 - order).value().b, 7);
  const Integer pallas("0x40000000000000000000000000000000224698fc094cf91b992d30ed00000001");
  const Integer vesta("0x40000000000000000000000000000000224698fc0994a8dd8c46eb2100000001");
  EXPECT_EQ(twist_with_trace(0, pallas, pallas + 1 - vesta).value().b, 5);
}

TEST(Twist, SeparatesEveryTwistOverLargeFields) {
  const std::vector<std::pair<int64_t, int64_t>> invariants{{-3, 0}, {-4, 1728}, {-7, -3375}};
  for (const unsigned bits : {63, 64, 127, 521}) {
    Integer q = (Integer(1) << bits) / 84 * 84 + 1;
    while (!is_probable_prime(q)) q += 84;
    for (const auto& [D, j] : invariants) {
      const std::vector<Integer> traces = solve_norm_equation(D, q);
      ASSERT_FALSE(traces.empty());
      for (const Integer& t : traces) {
        Curve curve = twist_with_trace(residue(Integer(j), q), q, t).value();
        EXPECT_TRUE(has_its_j(curve));
        for (const Integer& claim : traces) {
          curve.trace = claim;
          EXPECT_EQ(trace_sign(curve), claim == t ? 1 : claim == -t ? -1 : 0);
        }
        EXPECT_FALSE(twist_with_trace(residue(Integer(j + 1), q), q, t));
      }
    }
  }
}

TEST(Twist, StopsWhenAsked) {
  std::stop_source source;
  source.request_stop();
  EXPECT_THROW(twist_with_trace(5, (Integer(1) << 127) - 1, 3, source.get_token()), Cancelled);
}

}  // namespace
}  // namespace cmcrt
