#include "api/request.h"

#include "common/arith/prime_power.h"

namespace cmcrt {

CurveStyle* style_of(Request& request) {
  if (auto* const curves = std::get_if<CurveRequest>(&request)) return &curves->style;
  if (auto* const search = std::get_if<UnresolvedRequest>(&request)) return &search->style;
  if (auto* const curve = std::get_if<SupersingularRequest>(&request)) return &curve->style;
  return nullptr;
}

const CurveStyle* style_of(const Request& request) {
  return style_of(const_cast<Request&>(request));
}

std::vector<FieldRequest> fields_of(const Request& request) {
  if (const auto* const curves = std::get_if<CurveRequest>(&request)) return curves->fields;
  if (const auto* const curve = std::get_if<SupersingularRequest>(&request)) return {curve->field};
  return {};
}

Problem problem_of(const Request& request) {
  CMCRT_REQUIRE(!std::holds_alternative<UnresolvedRequest>(request) &&
                !std::holds_alternative<ClassGroupRequest>(request) &&
                !std::holds_alternative<SearchRequest>(request));
  if (const auto* const polynomial = std::get_if<PolynomialRequest>(&request))
    return polynomial->problem;
  if (const auto* const curve = std::get_if<SupersingularRequest>(&request))
    return {curve->D, {}, {1, kJ}, Goal::kClassPolynomial, as_power(curve->field.q).base};
  const auto& [D, fields, method, style] = std::get<CurveRequest>(request);
  if (style.root != Root::kPlanned && !fields.empty())
    return {
        D,   fields, {1, method.invariant, method.class_subgroup_order}, Goal::kCurve, std::nullopt,
        true};
  // Few small numbers divide this q - 1. Those would let one step part the roots into more classes.
  return {D, fields.empty() ? std::vector<FieldRequest>{{(Integer(1) << 256) - 189, 0}} : fields,
          method};
}

}  // namespace cmcrt
