// A curve as it is handed over: in the model that was asked for, with what is known of its group.
// Elements of F_q are codes, as in Curve.
#pragma once

#include <array>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "common/arith/factoring.h"
#include "common/curve/curve.h"
#include "common/work/query.h"

namespace cmcrt {

struct JobState;

using CodePair = std::array<Integer, 2>;

struct GroupFacts {
  Factors order, twist_order;
  CodePair generator;        ///< On the Weierstrass equation.
  CodePair model_generator;  ///< The same point in the model's coordinates.
  /// The order of q modulo the subgroup order, if it is at most the bound; else 0.
  uint64_t embedding_degree = 0, embedding_bound = 0;

  /// The largest prime of the order, which is the generator's order. If a composite factor did not
  /// split, it is that factor, and the generator's order divides it.
  [[nodiscard]] const Integer& subgroup_order() const {
    return subgroup_is_prime() ? order.primes.back().first : order.rest;
  }
  [[nodiscard]] bool subgroup_is_prime() const { return order.rest == 1; }
};

struct FinishedCurve {
  Curve curve;              ///< The short Weierstrass form of the model.
  Integer D, class_number;  ///< Of its endomorphism ring, which a move may have changed.
  Model model = Model::kWeierstrass;
  /// (a, b); or (A, B) for B y^2 = x^3 + A x^2 + x; or (a, d) for a x^2 + y^2 = 1 + d x^2 y^2.
  CodePair coefficients{};
  std::optional<GroupFacts> facts{};  ///< Absent at effort 0.
  std::vector<std::string> notes{}, warnings{};

  [[nodiscard]] Integer cofactor() const { return curve.order() / facts.value().subgroup_order(); }
};

/// The style's effort, or the default for this field.
unsigned effort_for(const CurveStyle& style, const Integer& q);

/// One for each field of the query, with its order proved after the last change of its equation.
/// Requires the finished job of a query for curves. Throws Cancelled, and InputError if no curve
/// within reach has the style.
std::vector<FinishedCurve> finish_curves(const Query& query, const JobState& state,
                                         const std::stop_token& stop = {});

/// The same for one curve with CM by D.
FinishedCurve finish_curve(const Curve& curve, int64_t D, uint64_t class_number,
                           const CurveStyle& style, const std::stop_token& stop = {});

}  // namespace cmcrt
