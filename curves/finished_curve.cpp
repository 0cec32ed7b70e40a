#include "curves/finished_curve.h"

#include "common/arith/factoring.h"
#include "common/error.h"
#include "common/text/message.h"
#include "common/text/message_text.h"
#include "curves/moves.h"
#include "curves/order.h"
#include "curves/subgroup.h"
#include "curves/twist.h"

namespace cmcrt {
namespace {

constexpr uint64_t kSmallEmbeddingDegree = 100;  // The bound of SEC 1, section 3.1.1.

/// The rule of docs/curves.md: the first point whose part in the subgroup is not trivial.
AffinePoint find_generator(const FiniteField& F, const ModelEquation& M, const Integer& order,
                           const Integer& n, const std::stop_token& stop) {
  // The other points of order 2 lie at infinity.
  if (n == 2 && M.model == Model::kEdwards) return weierstrass_point(F, M, {F(0), F(-1)}).value();
  const Equation E = weierstrass_form(F, M);
  Integer cofactor = order;
  const unsigned exponent = remove_factor(cofactor, n);
  for (uint64_t i = 0; i < F.size(); ++i) {
    const FieldElement x = F.listed(i);
    const std::optional<FieldElement> y = E.right_side(x).square_root();
    std::optional<AffinePoint> G = y ? point_multiple(F, E, {x, *y}, cofactor, stop) : std::nullopt;
    if (!G) continue;
    for (unsigned k = 1; auto next = point_multiple(F, E, *G, n, stop); ++k) {
      if (k == exponent) throw std::logic_error("the order does not kill a point of the curve");
      G.swap(next);
    }
    return G.value();
  }
  throw std::logic_error("the curve has no generator");
}

void set_generator(const FiniteField& F, const ModelEquation& M, const Integer& order,
                   GroupFacts& facts, const std::stop_token& stop) {
  const AffinePoint G = find_generator(F, M, order, facts.subgroup, stop);
  const AffinePoint image = model_point(F, M, G).value();
  facts.generator = {G.x.code(), G.y.code()};
  facts.model_generator = {image.x.code(), image.y.code()};
}

GroupFacts group_facts(const FiniteField& F, const ModelEquation& M, const Curve& curve,
                       const CurveStyle& style, const std::stop_token& stop) {
  const unsigned effort = effort_for(style, curve.q);
  GroupFacts facts = choose_subgroup({curve.q, curve.trace}, style, stop);
  facts.twist_order = curve.trace == 0
                          ? facts.order
                          : factor_with_effort(curve.twist_order(), effort, style.factors, stop);
  set_generator(F, M, curve.order(), facts, stop);
  facts.embedding_bound = 100;
  for (unsigned i = 0; i < effort; ++i) facts.embedding_bound *= 10;
  set_embedding_degree(curve.q, facts);
  return facts;
}

std::string pairing_words(uint64_t degree) {
  return "a pairing carries discrete logarithms to the field of q^" + std::to_string(degree) +
         " elements";
}

void add_warnings(const FiniteField& F, FinishedCurve& finished) {
  const Integer order = finished.order();
  if (order % F.characteristic() == 0) {
    finished.warnings.emplace_back(
        "the curve is anomalous: the characteristic divides its order, and discrete logarithms are "
        "easy in that part of the group");
  }
  const std::vector<PairingPart> parts = pairing_parts(F.size(), order, kSmallEmbeddingDegree - 1);
  // The part that holds the subgroup. Without facts, the largest part, if they make up the order.
  auto chief = std::ranges::max_element(parts, {}, &PairingPart::divisor);
  Integer rest = order;
  for (const PairingPart& part : parts) rest /= part.divisor;
  if (finished.facts) {
    chief = std::ranges::find_if(parts, [&](const PairingPart& part) {
      return part.divisor % finished.facts->subgroup == 0;
    });
  }
  if (chief != parts.end() && (finished.facts || rest == 1)) {
    finished.warnings.push_back("the embedding degree is small: " + pairing_words(chief->degree));
    return;
  }
  for (const PairingPart& part : parts) {
    if (!is_by_design(part)) continue;
    finished.warnings.push_back(
        "the embedding degree is small at the factor " + abbreviated(part.divisor) +
        " of the order: in that part of the group, " + pairing_words(part.degree));
  }
}

std::string move_note(const Move& move, int64_t D, bool supersingular) {
  std::string note = "moved by an isogeny of degree ";
  for (size_t i = 0; i < move.degrees.size(); ++i)
    note += (i > 0 ? " * " : "") + std::to_string(move.degrees[i]);
  if (supersingular)
    return note + "; the endomorphism ring may have changed, and need not contain the order of D";
  if (move.D == D) return note + " to another root of H_D; the endomorphism ring is the same";
  return note + "; the endomorphism ring changed from discriminant " + std::to_string(D) + " to " +
         move.D.get_str();
}

}  // namespace

FinishedCurve finish_curve(const Curve& curve, int64_t D, uint64_t class_number,
                           const CurveStyle& style, const std::stop_token& stop) {
  const FiniteField F(curve.q, curve.field_polynomial);
  const Equation plain{F.decode(curve.a), F.decode(curve.b)};
  const Move move = move_to_model(F, {plain, curve.trace, D, class_number}, style, stop);
  const ModelEquation& M = move.equation;
  const Equation E = weierstrass_form(F, M);
  FinishedCurve finished{to_curve(F, E, curve.trace),
                         move.D,
                         move.class_number,
                         M.model,
                         {M.first.code(), M.second.code()}};
  if (curve != finished && !has_trace(F, E, curve.trace, stop)) {
    throw std::logic_error("the change of model changed the order");
  }
  if (!move.degrees.empty()) {
    finished.field_only = is_supersingular(F, curve.trace);
    finished.notes.push_back(move_note(move, D, finished.field_only));
  }
  if (effort_for(style, curve.q) > 0) finished.facts = group_facts(F, M, finished, style, stop);
  add_warnings(F, finished);
  return finished;
}

std::vector<FinishedCurve> finish_roots(const FieldRequest& field, std::span<const Integer> roots,
                                        int64_t D, const CurveStyle& style,
                                        const std::stop_token& stop) {
  const FiniteField F(field.q, {});
  std::vector<FinishedCurve> curves;
  for (const Integer& j : roots) {
    throw_if_stopped(stop);
    const std::vector<Equation> twists = equations_with_trace(F, F(j), field.trace, stop);
    if (twists.empty())
      throw std::runtime_error("a root of H_D has no curve of the order that it must");
    const std::optional<ModelEquation> M = fit_model(F, twists.front(), style);
    if (!M) continue;
    if (curves.empty()) {
      curves.push_back(
          finish_curve(to_curve(F, twists.front(), field.trace), D, roots.size(), style, stop));
      if (style.root == Root::kLeast) break;
      continue;
    }
    // All that depends on the order alone is that of the first.
    FinishedCurve& next = curves.emplace_back(FinishedCurve(curves.front()));
    const Equation E = weierstrass_form(F, *M);
    if ((E.a != twists.front().a || E.b != twists.front().b) && !has_trace(F, E, field.trace, stop))
      throw std::logic_error("the change of model changed the order");
    static_cast<Curve&>(next) = to_curve(F, E, field.trace);
    next.coefficients = {M->first.code(), M->second.code()};
    if (next.facts) set_generator(F, *M, field.order(), *next.facts, stop);
  }
  if (curves.empty()) {
    throw OptionError(
        "none of the " + std::to_string(roots.size()) +
        " roots of H_D has that model; without {root}, an isogeny may lead to a curve that has"_message);
  }
  return curves;
}

}  // namespace cmcrt
