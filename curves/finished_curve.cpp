#include "curves/finished_curve.h"

#include "common/arith/factoring.h"
#include "common/error.h"
#include "curves/moves.h"
#include "curves/order.h"
#include "curves/supersingular.h"

namespace cmcrt {
namespace {

constexpr size_t kMostBitsWithFacts = 4096;
constexpr uint64_t kSmallEmbeddingDegree = 100;  // The bound of SEC 1, section 3.1.1.

/// The rule of docs/curves.md: the first point whose part in the subgroup is not trivial.
void find_generator(const FiniteField& F, const ModelEquation& M, const Integer& order,
                    GroupFacts& facts, const std::stop_token& stop) {
  const Equation E = weierstrass_form(F, M);
  const Integer& n = facts.subgroup_order();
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
    const std::optional<AffinePoint> image = model_point(F, M, G.value());
    if (!image) continue;
    facts.generator = {G.value().x.code(), G.value().y.code()};
    facts.model_generator = {image->x.code(), image->y.code()};
    return;
  }
  throw std::logic_error("the curve has no generator");
}

uint64_t embedding_degree(const Integer& q, const Integer& n, uint64_t bound) {
  const Integer base = q % n;
  Integer power = base;
  for (uint64_t k = 1; k <= bound; ++k, power = power * base % n) {
    if (power == 1) return k;
  }
  return 0;
}

GroupFacts group_facts(const FiniteField& F, const ModelEquation& M, const Curve& curve,
                       const CurveStyle& style, const std::stop_token& stop) {
  const unsigned effort = effort_for(style, curve.q);
  GroupFacts facts;
  facts.order = factor_with_effort(curve.order(), effort, style.factors, stop);
  facts.twist_order = curve.trace == 0
                          ? facts.order
                          : factor_with_effort(curve.twist_order(), effort, style.factors, stop);
  find_generator(F, M, curve.order(), facts, stop);
  facts.embedding_bound = 100;
  for (unsigned i = 0; i < effort; ++i) facts.embedding_bound *= 10;
  facts.embedding_degree = embedding_degree(curve.q, facts.subgroup_order(), facts.embedding_bound);
  return facts;
}

void add_warnings(const FiniteField& F, FinishedCurve& finished) {
  const Curve& curve = finished;
  if (curve.order() % F.characteristic() == 0) {
    finished.warnings.emplace_back(
        "the curve is anomalous: the characteristic divides its order, and discrete logarithms are "
        "easy in that part of the group");
  }
  // Without facts, the whole order is tried.
  const uint64_t k = finished.facts
                         ? finished.facts->embedding_degree
                         : embedding_degree(curve.q, curve.order(), kSmallEmbeddingDegree);
  if (k != 0 && k < kSmallEmbeddingDegree) {
    finished.warnings.push_back(
        "the embedding degree is small: a pairing carries discrete logarithms to the field of q^" +
        std::to_string(k) + " elements");
  }
}

std::string move_note(const Move& move, int64_t D, bool supersingular) {
  std::string note = "moved by an isogeny of degree ";
  for (size_t i = 0; i < move.degrees.size(); ++i)
    note += (i > 0 ? " * " : "") + std::to_string(move.degrees[i]);
  if (supersingular)
    return note + "; the endomorphism ring may have changed, and " + kMayLackOrderOfD;
  if (move.D == D) return note + " to another root of H_D; the endomorphism ring is the same";
  return note + "; the endomorphism ring changed from discriminant " + std::to_string(D) + " to " +
         move.D.get_str();
}

}  // namespace

unsigned effort_for(const CurveStyle& style, const Integer& q) {
  return style.effort.value_or(bit_length(q) <= kMostBitsWithFacts ? 1 : 0);
}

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
  if (!move.degrees.empty()) finished.notes.push_back(move_note(move, D, curve.trace == 0));
  if (effort_for(style, curve.q) > 0) finished.facts = group_facts(F, M, finished, style, stop);
  add_warnings(F, finished);
  return finished;
}

}  // namespace cmcrt
