#include "analysis/verify/verify.h"

#include <string>

#include "analysis/verify/field_input.h"
#include "analysis/verify/order_proof.h"
#include "analysis/verify/supersingular.h"
#include "common/arith/word.h"
#include "common/classgroup/norm_equation.h"
#include "common/error.h"
#include "common/limits.h"
#include "common/text/message_text.h"
#include "curves/endomorphism_ring.h"
#include "search/find_discriminant.h"

namespace cmcrt {
namespace {

Equation claimed_equation(const FiniteField& F, const CurveClaim& claim) {
  const auto element = [&](const Integer& code) {
    if (F.is_prime()) return F(code);
    if (code >= 0 && code < F.size()) return F.decode(code);
    throw InputError("over an extension field, a, b and j are given by codes from 0 to q - 1");
  };
  Equation E{element(claim.a), element(claim.b)};
  if (E.is_singular()) {
    throw NoSuchCurve("the curve is singular: 4a^3 + 27b^2 is 0 in F_q");
  }
  if (claim.j && element(*claim.j) != E.j()) {
    throw InputError("j does not belong to a and b" +
                     (F.is_prime() ? ", which give " + abbreviated(E.j().code()) : ""));
  }
  return E;
}

std::optional<QuadraticOrder> frobenius_in_field(const Curve& curve, int64_t D_K) {
  const std::optional<Integer> v = v_for_trace(D_K, curve.q, curve.trace);
  return v ? std::optional(QuadraticOrder{D_K, *v}) : std::nullopt;
}

std::optional<QuadraticOrder> search_for_field(const Curve& curve) {
  try {
    return frobenius_in_field(curve, find_discriminant(curve.q, curve.trace));
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::string describe(const Conductor& conductor, int64_t D_K) {
  const Integer& u = conductor.value;
  if (conductor.exact) {
    return "its discriminant is " + abbreviated(u * u * D_K) + ", with conductor " + abbreviated(u);
  }
  std::string known = "its conductor is " + abbreviated(u) +
                      " times a further divisor of v, which takes |D| past 10^17";
  if (conductor.unfactored == 1) return known;
  return known + " or shares a factor with " + abbreviated(conductor.unfactored) +
         ", which would not split";
}

}  // namespace

QuadraticOrder split_claimed_discriminant(const Integer& D) {
  if (D >= 0) throw InputError("D must be negative, not " + abbreviated(D));
  if (residue(D, 4) > 1) {
    throw NoSuchCurve("D = " + abbreviated(D) + " is not a discriminant, as it is not 0 or 1 mod " +
                      "4; did you mean " + abbreviated(4 * D) + "?");
  }
  Integer rest = D, removed = 1;
  for (const uint32_t ell : primes_up_to(kLargestVolcanoPrime)) {
    for (; rest % (ell * ell) == 0 && residue(rest / (ell * ell), 4) <= 1; rest /= ell * ell) {
      removed *= ell;
    }
  }
  if (-rest > kMaxDiscriminant) {
    throw InputError("D = " + abbreviated(D) + " is past the limit |D| <= 10^17");
  }
  QuadraticOrder order = split_discriminant(rest.get_si());
  order.v *= removed;
  return order;
}

Verification examine_claim(const CurveClaim& claim, const ReducedClassPolynomial& H,
                           const std::stop_token& stop, const std::vector<Integer>& hints) {
  std::optional<QuadraticOrder> claimed;
  if (claim.D && !claims_ring_of_frobenius(claim)) claimed = split_claimed_discriminant(*claim.D);
  const Integer p = claimed_characteristic(claim.q);
  if ((p == claim.q) != claim.field_polynomial.empty()) {
    throw InputError("a field polynomial goes with q = p^e for e > 1, and with no other q");
  }
  if (p != claim.q) check_field_polynomial(claim.field_polynomial, claim.q);
  const FiniteField F(claim.q, claim.field_polynomial);
  const Equation E = claimed_equation(F, claim);
  const Curve curve = to_curve(F, E, claim.q + 1 - claim.order);
  Verification result;
  result.prime = is_proved_prime(p)
                     ? Finding{Standing::kProved, "by a primality proof"}
                     : Finding{Standing::kProbable, "it passes the Baillie-PSW test"};
  result.order = examine_order(F, E, curve.trace, hints, stop);
  result.cm_field.detail = result.ring.detail = "it needs the true order";
  if (result.refuted()) return result;
  if (curve.trace % p == 0) {
    examine_supersingular(F, E, claim, claimed ? std::optional(claimed->D_K) : std::nullopt, H,
                          result);
    return result;
  }

  std::optional<QuadraticOrder> frobenius;
  if (claimed) frobenius = frobenius_in_field(curve, claimed->D_K);
  const bool wrong_field = claimed && !frobenius;
  if (!frobenius) frobenius = search_for_field(curve);
  const std::string field = frobenius
                                ? "t^2 - 4q is a square times " + std::to_string(frobenius->D_K)
                                : "no discriminant within 10^17 was found in t^2 - 4q";
  result.cm_field = {frobenius ? result.order.standing : Standing::kUndecided, field};
  if (wrong_field) result.cm_field = {Standing::kFalse, "it is not that of D: " + field};
  result.ring.detail = "it needs the CM field";
  if (!frobenius) return result;
  result.D_K = frobenius->D_K;

  const bool ring_is_claimed = claimed && !wrong_field && !claim.field_only;
  const Integer guess = claimed && !wrong_field ? Integer(gcd(claimed->v, frobenius->v)) : 1;
  const Conductor conductor = endomorphism_conductor(curve.j, F, *frobenius, guess, stop);
  if (conductor.exact) result.conductor = conductor.value;
  result.ring = {conductor.exact ? result.order.standing : Standing::kUndecided,
                 describe(conductor, frobenius->D_K)};
  if (ring_is_claimed && result.conductor != claimed->v) {
    result.ring = {Standing::kFalse, "it is not that of D: " + result.ring.detail};
  }
  return result;
}

}  // namespace cmcrt
