#include "analysis/verify/verify.h"

#include <string>

#include "analysis/verify/order_proof.h"
#include "common/arith/big_field.h"
#include "common/arith/prime_power.h"
#include "common/arith/word.h"
#include "common/error.h"
#include "common/input/find_discriminant.h"
#include "common/input/message_text.h"
#include "common/isogeny/endomorphism_ring.h"
#include "common/work/request.h"

namespace cmcrt {
namespace {

/// D as v^2 D_K.
FrobeniusOrder split_claimed(const Integer& D) {
  if (D >= 0) throw InputError("D must be negative, not " + abbreviated(D));
  if (residue(D, 4) > 1) {
    throw InputError("D = " + abbreviated(D) + " is not a discriminant, as it is not 0 or 1 mod " +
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
  FrobeniusOrder order = split_discriminant(rest.get_si());
  order.v *= removed;
  return order;
}

Curve claimed_curve(const CurveClaim& claim) {
  const Integer& q = claim.q;
  if (q <= 3) throw InputError("q must be a prime above 3, not " + abbreviated(q));
  if (bit_length(q) > kMaxFieldBits) throw InputError("q is past the limit of 65,536 bits");
  if (!is_probable_prime(q)) {
    throw InputError("q = " + abbreviated(q) + " is not prime" +
                     (as_power(q).exponent > 1 ? "; only prime fields can be verified" : ""));
  }
  Curve curve{q, 0, residue(claim.a, q), residue(claim.b, q), q + 1 - claim.order};
  const Integer cube = 4 * curve.a * curve.a * curve.a;
  const Integer discriminant = residue(cube + 27 * curve.b * curve.b, q);
  if (discriminant == 0) throw InputError("the curve is singular: 4a^3 + 27b^2 is 0 modulo q");
  mpz_invert(curve.j.get_mpz_t(), discriminant.get_mpz_t(), q.get_mpz_t());
  curve.j = residue(1728 * cube * curve.j, q);
  if (claim.j && residue(*claim.j, q) != curve.j) {
    throw InputError("j does not belong to a and b, which give " + abbreviated(curve.j));
  }
  return curve;
}

std::optional<FrobeniusOrder> frobenius_in_field(const Curve& curve, int64_t D_K) {
  const Integer discriminant = curve.trace * curve.trace - 4 * curve.q;
  const std::optional<Integer> v = exact_square_root(discriminant / D_K);
  if (!v || *v * *v * D_K != discriminant) return std::nullopt;
  return FrobeniusOrder{D_K, *v};
}

std::optional<FrobeniusOrder> search_for_field(const Curve& curve) {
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

Verification verify(const CurveClaim& claim, const std::stop_token& stop) {
  const auto claimed = claim.D ? std::optional(split_claimed(*claim.D)) : std::nullopt;
  const Curve curve = claimed_curve(claim);
  Verification result;
  result.prime = is_proved_prime(curve.q)
                     ? Finding{Standing::kProved, "by a primality proof"}
                     : Finding{Standing::kProbable, "it passes the Baillie-PSW test"};
  result.order = examine_order(curve, stop);
  result.cm_field.detail = result.ring.detail = "it needs the true order";
  if (result.refuted()) return result;
  if (curve.trace == 0) {
    throw InputError("the order q + 1 fits, so the curve is supersingular, and has no CM field");
  }

  std::optional<FrobeniusOrder> frobenius;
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
  const Conductor conductor = endomorphism_conductor(curve.j, curve.q, *frobenius, guess, stop);
  if (conductor.exact) result.conductor = conductor.value;
  result.ring = {conductor.exact ? result.order.standing : Standing::kUndecided,
                 describe(conductor, frobenius->D_K)};
  if (ring_is_claimed && result.conductor != claimed->v) {
    result.ring = {Standing::kFalse, "it is not that of D: " + result.ring.detail};
  }
  return result;
}

}  // namespace cmcrt
