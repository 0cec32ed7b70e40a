// By Deuring, the geometric ring is a maximal order in the quaternion algebra ramified at p and
// infinity. That algebra holds each imaginary quadratic field in which p does not split, so no one
// D belongs to the curve. A claimed D is taken to say that j is a root of H_D modulo p.
#include "analysis/verify/supersingular.h"

#include <string>

#include "common/text/message_text.h"

namespace cmcrt {
namespace {

/// The discriminant of the endomorphisms defined over a prime field. With pi^2 = -p, they include
/// (1 + pi) / 2 exactly when pi fixes the points of order 2.
Integer rational_discriminant(const FiniteField& F, const Equation& E) {
  return F.size() * (F.roots({E.b, E.a, F(0), F(1)}).size() == 3 ? -1 : -4);
}

/// Whether H_D(j) = 0, or nullopt if H_D is out of reach.
std::optional<bool> is_root_of_H(const FiniteField& F, const Equation& E, const CurveClaim& claim,
                                 const Integer& D, const ReducedClassPolynomial& H) {
  const FieldElement j = E.j();
  // A square root of -p is the Frobenius of a twist, and only for 1728 do twists differ in ring.
  if (claims_ring_of_frobenius(claim)) return j == F(1728) || D == rational_discriminant(F, E);
  if (-D > kLargestSupersingularDiscriminant) return std::nullopt;
  FiniteField::Polynomial H_D = F.reduced(H(D.get_si(), F.characteristic()));
  return divide_at(H_D, j).is_zero();
}

}  // namespace

bool claims_ring_of_frobenius(const CurveClaim& claim) {
  const Integer& q = claim.q;
  return claim.D && claim.field_polynomial.empty() && claim.order == q + 1 &&
         (*claim.D == -4 * q || (*claim.D == -q && residue(q, 4) == 3));
}

void examine_supersingular(const FiniteField& F, const Equation& E, const CurveClaim& claim,
                           std::optional<int64_t> D_K, const ReducedClassPolynomial& H,
                           Verification& result) {
  result.supersingular = true;
  const bool splits = D_K && mpz_si_kronecker(*D_K, F.characteristic().get_mpz_t()) == 1;
  std::string ring = "the geometric ring is a maximal quaternion order";
  if (F.is_prime()) {
    ring += ", and its part over F_q has discriminant " + abbreviated(rational_discriminant(F, E));
  }
  const bool ring_is_claimed = claim.D && !claim.field_only && !splits;
  const auto is_root = ring_is_claimed ? is_root_of_H(F, E, claim, *claim.D, H) : std::nullopt;
  if (D_K && is_root == true && F.is_prime() && result.order.standing == Standing::kProbable) {
    result.order = {Standing::kProved, "j is a root of H_D, and q does not split in its field"};
  }

  const Standing standing = result.order.standing;
  std::string field = "the curve is supersingular, with a quaternion algebra";
  if (claim.D && !splits) field += " that holds the field of D";
  result.cm_field = {standing, field};
  if (splits) result.cm_field = {Standing::kFalse, "p splits in the field of D, but " + field};

  if (!ring_is_claimed) {
    result.ring = {standing, ring};
  } else if (!is_root) {
    result.ring = {Standing::kUndecided, "H_D is computed only for |D| <= 10^8; " + ring};
  } else if (*is_root) {
    result.ring = {standing, ring + "; j is a root of H_D"};
  } else {
    result.ring = {Standing::kFalse, "j is not a root of H_D; " + ring};
  }
}

}  // namespace cmcrt
