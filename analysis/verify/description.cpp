#include "analysis/verify/description.h"

#include "analysis/verify/group_claims.h"
#include "common/arith/big_field.h"
#include "common/arith/factoring.h"
#include "common/classgroup/class_group.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

constexpr int64_t kLargestCountedDiscriminant = 100'000'000;  // Counting takes |D| / 12 divisions.

/// The reduced forms of a fundamental discriminant.
uint64_t count_reduced_forms(int64_t D) {
  uint64_t count = 0;
  for (uint32_t b = D & 1; 3 * int64_t{b} * b <= -D; b += 2) {
    const auto product = static_cast<uint32_t>((int64_t{b} * b - D) / 4);
    for (uint32_t a = std::max(b, 1U); a * a <= product; ++a) {
      if (product % a == 0) count += b == 0 || b == a || a * a == product ? 1 : 2;
    }
  }
  return count;
}

Finding class_number_finding(const CurveClaim& claim, const Integer& h,
                             const std::stop_token& stop) {
  if (!claim.D) return {Standing::kUndecided, "it needs D"};
  QuadraticOrder order;
  try {
    order = split_claimed_discriminant(*claim.D);
  } catch (const InputError& error) {  // The ring of a supersingular curve may be past the limit.
    return {Standing::kUndecided, error.what()};
  }
  const bool counted = -order.D_K <= kLargestCountedDiscriminant;
  const Integer truth =
      class_number_ratio(order) *
      Integer(counted ? count_reduced_forms(order.D_K) : ClassGroup(order.D_K, stop).order());
  if (truth != h) return {Standing::kFalse, "that of D is " + abbreviated(truth)};
  return counted ? Finding{Standing::kProved, "the reduced forms were counted"}
                 : Finding{Standing::kProbable, "from the class group, under GRH"};
}

Finding equal_to(const Integer& truth, const Integer& claimed, const std::string& source) {
  if (truth == claimed) return {Standing::kProved, "it follows from " + source};
  return {Standing::kFalse, "from " + source + " it is " + abbreviated(truth)};
}

Finding true_if(bool holds, const char* if_so, const char* if_not) {
  return holds ? Finding{Standing::kProved, if_so} : Finding{Standing::kFalse, if_not};
}

/// Databases give |D| or D, and some the squarefree part.
Finding field_discriminant_finding(const Integer& frobenius, const Integer& D) {
  if (D == 0 || frobenius % D != 0 || !exact_square_root(abs(frobenius / D)))
    return {Standing::kFalse, "t^2 - 4q is not a square times it"};
  const Integer core =
      residue(abs(D), 16) == 4 || residue(abs(D), 16) == 8 ? abs(D) / 4 : Integer(abs(D));
  const Factors factors = factor_with_effort(core, 2);
  if (std::ranges::any_of(factors.primes, [](const auto& power) { return power.second > 1; }))
    return {Standing::kFalse, "t^2 - 4q is a square times it, but it is not fundamental"};
  if (factors.rest != 1)
    return {Standing::kUndecided,
            "t^2 - 4q is a square times it, but a factor would not split, and may hide a square"};
  return {Standing::kProved, "t^2 - 4q is a square times it"};
}

void examine_equation(const Description& said, const FiniteField& F, const Equation& E,
                      FindingList& found) {
  const Integer& p = F.characteristic();
  if (said.p) found.add(*said.p, equal_to(p, said.p->value, "q"));
  if (const auto& bits = said.field_bits) {
    const size_t e = std::max<size_t>(F.polynomial().size(), 2) - 1;
    const bool by_digits = bits->value == bit_length(p) || bits->value == e * bit_length(p);
    found.add(*bits, equal_to(by_digits ? bits->value : bit_length(F.size()), bits->value, "q"));
  }
  if (said.j) found.add(*said.j, equal_to(E.j().code(), said.j->value, "the equation"));
  if (const auto& discriminant = said.equation_discriminant) {
    const FieldElement truth = (E.a * E.a * E.a * 4 + E.b * E.b * 27) * -16;
    found.add(*discriminant, equal_to(truth.code(), discriminant->value, "the equation"));
  }
  for (const auto& zero : said.zeros)
    found.add(zero, true_if(zero.value == 0, "the identity holds", "the identity fails"));
  for (const auto& f : said.irreducibles) {
    found.add(f, true_if(f.value.size() > 1 && is_irreducible(f.value, p),
                         "its polynomial is irreducible", "its polynomial is reducible"));
  }
}

void examine_trace(const Description& said, const FiniteField& F, FindingList& found) {
  const Integer &q = F.size(), &N = said.claim.order;
  const Integer t = q + 1 - N, frobenius = t * t - 4 * q;
  if (said.trace) found.add_given_order(*said.trace, equal_to(t, said.trace->value, "the order"));
  if (said.twist_order)
    found.add_given_order(*said.twist_order,
                          equal_to(q + 1 + t, said.twist_order->value, "the order"));
  if (const auto& anomalous = said.anomalous) {
    // Some mean N = q, and some that p divides N.
    const bool agrees =
        anomalous->value == (N == q) || anomalous->value == (N % F.characteristic() == 0);
    found.add_given_order(*anomalous,
                          true_if(agrees, "it follows from the order", "the order says otherwise"));
  }
  if (const auto& supersingular = said.supersingular) {
    found.add_given_order(*supersingular,
                          true_if(supersingular->value == is_supersingular(F, t),
                                  "it follows from the order", "the order says otherwise"));
  }
  const auto& D = said.field_discriminant;
  if (D) found.add_given_order(*D, field_discriminant_finding(frobenius, D->value));
  if (const auto& v = said.frobenius_conductor; v && D) {
    const Integer product = -v->value * abs(v->value) * abs(D->value);
    const bool is_squarefree_part = residue(-abs(D->value), 4) > 1;
    found.add_given_order(
        *v, true_if(product == frobenius || (is_squarefree_part && 4 * product == frobenius),
                    "its square times the discriminant is t^2 - 4q",
                    "its square times the discriminant is not t^2 - 4q"));
  } else if (v) {
    found.add(*v, {Standing::kUndecided, "it needs the discriminant"});
  }
}

}  // namespace

Standing Examination::standing() const {
  Standing worst = std::max(core.prime.standing, core.order.standing);
  if (claims_field) worst = std::max(worst, core.cm_field.standing);
  if (claims_ring) worst = std::max(worst, core.ring.standing);
  for (const Stated<Finding>& each : further) worst = std::max(worst, each.value.standing);
  return worst;
}

Examination examine_description(const Description& description, const ReducedClassPolynomial& H,
                                const std::stop_token& stop) {
  CurveClaim claim = description.claim;
  const FiniteField F(claim.q, claim.field_polynomial);
  const auto model = [&](Model kind, const CodePair& codes) {
    return ModelEquation{kind, F.decode(codes[0]), F.decode(codes[1])};
  };
  const ModelEquation M = description.model == Model::kWeierstrass
                              ? model(Model::kWeierstrass, {claim.a, claim.b})
                              : model(description.model, description.coefficients);
  if (description.model != Model::kWeierstrass && is_singular(F, M))
    throw NoSuchCurve(std::string("the ") + kModelNames.at(static_cast<size_t>(M.model)) +
                      " equation is singular");
  const Equation E = description.has_equation ? Equation{F.decode(claim.a), F.decode(claim.b)}
                                              : weierstrass_form(F, M);
  claim.a = E.a.code(), claim.b = E.b.code();

  std::vector<Integer> hints;
  if (description.subgroup) hints.push_back(description.subgroup->value);
  for (const Maybe<Factors>& factors : {description.order_factors, description.twist_factors}) {
    if (!factors) continue;
    for (const auto& [prime, exponent] : factors->value.primes) hints.push_back(prime);
  }
  Examination result{examine_claim(claim, H, stop, hints), claim.D.has_value(),
                     claim.D && !claim.field_only};
  FindingList found{result.core.order.standing, result.further};
  examine_equation(description, F, E, found);
  if (description.has_equation && M.model != Model::kWeierstrass) {
    result.further.push_back({kModelNames.at(static_cast<size_t>(M.model)),
                              true_if(are_isomorphic(F, E, weierstrass_form(F, M)),
                                      "it is the same curve", "it is another curve")});
  }
  examine_trace(description, F, found);
  if (const auto& h = description.class_number)
    found.add(*h, class_number_finding(claim, h->value, stop));
  examine_group(description, F, E, M, found, stop);
  return result;
}

}  // namespace cmcrt
