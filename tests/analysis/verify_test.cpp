// True claims about published curves are accepted, and each kind of false claim is refuted.
#include "cmcrt/cmcrt.h"

#include <gmock/gmock.h>

#include <map>

#include "tests/support/gp.h"
#include "tests/support/long_tests.h"
#include "tests/support/published_curves.h"

namespace cmcrt {
namespace {

using enum Standing;

/// The claim [q, a, b, order] that the script prints.
CurveClaim claim_from(const std::string& script, const Integer& D) {
  const std::vector<Integer> row = gp_integers(script).at(0);
  return {row.at(0), row.at(1), row.at(2), row.at(3), D};
}

/// A curve with CM by D over a field with 4q = t^2 - v^2 D, and t near 2^bits.
CurveClaim curve_with_ring(int64_t D, const std::string& v, unsigned bits) {
  return claim_from("D = " + std::to_string(D) + "; v = " + v + "; t = 2^" + std::to_string(bits) +
                        "; until(type(q) == \"t_INT\" && ispseudoprime(q), t++;"
                        " q = (t^2 - v^2 * D) / 4);"
                        " E = ellinit(ellfromj(polrootsmod(polclass(D), q)[1]));"
                        " if (ellmul(E, random(E), q + 1 - t) != [0], t = -t);"
                        " print(lift([q, E.a4, E.a6, q + 1 - t]))",
                    D);
}

TEST(Verify, AcceptsThePublishedCurvesAndFindsTheirConductors) {
  const std::map<std::string, Integer> conductors{
      {"tomEdwards256", 2},
      {"Guillevic-Masson-Thome Cocks-Pinch k=5", 2},
      {"MNTG-183 (generalised MNT6, cofactor 4)", 65536}};
  size_t below_the_surface = 0;
  for (const PublishedCurve& curve : published_curves()) {
    const bool is_lower = conductors.contains(curve.name);
    if (!long_tests_enabled() && !is_lower && (bit_length(curve.q) > 260 || curve.D < -40'000'000))
      continue;
    SCOPED_TRACE(curve.name);
    const Verification result = verify({curve.q, curve.a, curve.b, curve.order, curve.D});
    EXPECT_THAT(result.order.standing, testing::AnyOf(kProved, kProbable));
    EXPECT_EQ(result.cm_field.standing, result.order.standing);
    EXPECT_EQ(result.conductor, is_lower ? conductors.at(curve.name) : 1);
    EXPECT_EQ(result.refuted(), is_lower);
    below_the_surface += is_lower ? 1 : 0;
  }
  EXPECT_EQ(below_the_surface, 3U);
}

TEST(Verify, RefutesAWrongTwist) {
  for (const int64_t D : {-3, -4, -23}) {
    CurveClaim claim = curve_with_ring(D, "2", 50);
    EXPECT_EQ(verify(claim).order.standing, kProved);
    claim.order = 2 * claim.q + 2 - claim.order;
    EXPECT_EQ(verify(claim).order.standing, kFalse);
  }
}

TEST(Verify, RefutesAFalseOrderThatTheExponentDivides) {
  EXPECT_EQ(verify({23, 5, 15, 16, -7}).ring.standing, kProved);
  EXPECT_EQ(verify({23, 5 * 25, 15 * 125, 16, -7}).order.standing, kFalse);  // Z/16 x Z/2.
  // With Frobenius 1 + n sqrt(-2) the group is Z/2n x Z/n, so 2n divides several orders.
  const CurveClaim truth = claim_from(
      "n = 2^40; until(isprime(q), n++; q = 1 + 2 * n^2); E = ellinit(ellfromj(Mod(8000, q)));"
      " if (ellcard(E) != q - 1, E = ellinit(elltwist(E)));"
      " if (ellgroup(E) == [2 * n, n], print(lift([q, E.a4, E.a6, q - 1])))",
      -8);
  EXPECT_FALSE(verify(truth).refuted());
  CurveClaim claim = truth;
  claim.order += 2 * sqrt(truth.order / 2);
  EXPECT_THAT(verify(claim).order.detail, testing::HasSubstr("a point of the twist"));
  EXPECT_TRUE(verify(claim).refuted());
}

TEST(Verify, RefutesARingOneLevelAway) {
  for (const int64_t ell : {2, 3, 37}) {
    const int64_t D = -11 * ell * ell;
    CurveClaim claim = curve_with_ring(D, std::to_string(ell) + " * 1000003", 50);
    EXPECT_FALSE(verify(claim).refuted());
    for (const int64_t wrong : {D / (ell * ell), D * ell * ell}) {
      claim.D = wrong;
      claim.field_only = false;
      const Verification result = verify(claim);
      EXPECT_EQ(result.ring.standing, kFalse) << wrong;
      EXPECT_EQ(result.conductor, ell);
      claim.field_only = true;
      EXPECT_FALSE(verify(claim).refuted());
    }
    claim.D = -19;
    EXPECT_EQ(verify(claim).cm_field.standing, kFalse);
  }
}

TEST(Verify, ProvesARingWithoutFactoringV) {
  const Verification result =
      verify(curve_with_ring(-971, "nextprime(2^60) * nextprime(2^61)", 100));
  EXPECT_FALSE(result.refuted());
  EXPECT_EQ(result.conductor, 1);
}

// These two curves lie one 1000003-isogeny below the surface. PARI's ellisogeny made them, over
// fields where that torsion is rational.
TEST(Verify, FindsALargeConductorThatNobodyClaimed) {
  const Verification result =
      verify({Integer("121582841388547785519506465769158902652235895159696979"),
              Integer("105634358073137193896885567866939234090231639708500547"),
              Integer("3943916854982472700705691083042053808034771781071963"),
              Integer("121582841388547785519506465769158902652233797723404688")});
  EXPECT_EQ(result.D_K, -23);
  EXPECT_EQ(result.conductor, 1000003);
}

TEST(Verify, LeavesOpenAConductorBeyondItsReach) {
  CurveClaim claim{
      Integer(
          "10784366892130463359190246034157974218607104643938810876901492467673676099589269864139"),
      Integer(
          "10115200741396331566540030826014533346760657542574631356221417227414744811518390151141"),
      Integer(
          "3443657027959754530727392002137827601165536972304372865786773606880081842760627020777"),
      Integer(
          "10784366892130463359190246034157974218607104643938810876901492467673676097492053572508"),
      -100003};
  EXPECT_EQ(verify(claim).ring.standing, kFalse);
  claim.field_only = true;
  const Verification result = verify(claim);
  EXPECT_EQ(result.ring.standing, kUndecided);
  EXPECT_THAT(result.ring.detail, testing::HasSubstr("would not split"));
  EXPECT_FALSE(result.refuted());
}

TEST(Verify, LeavesOpenAHugeCmField) {
  // The CM field of a random curve has a discriminant about as large as q.
  const CurveClaim random =
      claim_from("q = nextprime(2^100); print([q, 3, 5, ellcard(ellinit([3, 5], q))])", 0);
  const Verification result = verify({random.q, random.a, random.b, random.order});
  EXPECT_FALSE(result.refuted());
  EXPECT_EQ(result.cm_field.standing, kUndecided);
  EXPECT_EQ(result.ring.standing, kUndecided);
}

}  // namespace
}  // namespace cmcrt
