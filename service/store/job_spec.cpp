#include "service/store/job_spec.h"

#include "common/text/number.h"

namespace cmcrt {
namespace {

void refuse_unknown_fields(const google::protobuf::Message& message) {
  if (message.GetReflection()->GetUnknownFields(message).empty()) return;
  throw InputError("the job has a kind or an option that cmcrt " CMCRT_VERSION " does not know");
}

Value if_given(const std::string& field) { return field.empty() ? Value() : field; }

// CurveSpec has one field for each of spec_fields(), under the same name.
const google::protobuf::FieldDescriptor* descriptor_of(const SpecField& field) {
  return v1::CurveSpec::descriptor()->FindFieldByName(field.name);
}

CurveSpec curve_text(const v1::CurveSpec& curve) {
  refuse_unknown_fields(curve);
  const google::protobuf::Reflection& reflection = *v1::CurveSpec::GetReflection();
  CurveSpec text;
  for (const SpecField& field : spec_fields()) {
    if (!field.is_flag()) {
      text.*field.text = if_given(reflection.GetString(curve, descriptor_of(field)));
    } else if (reflection.GetBool(curve, descriptor_of(field))) {
      text.*field.text = "";
    }
  }
  return text;
}

void set_curve_text(const CurveSpec& text, v1::CurveSpec& curve) {
  const google::protobuf::Reflection& reflection = *v1::CurveSpec::GetReflection();
  for (const SpecField& field : spec_fields()) {
    const Value& value = text.*field.text;
    if (field.is_flag()) {
      reflection.SetBool(&curve, descriptor_of(field), value.has_value());
    } else {
      reflection.SetString(&curve, descriptor_of(field), value.value_or(""));
    }
  }
}

Value unless_zero(const Integer& value) { return value == 0 ? Value() : value; }

void write_method(const Method& method, CurveSpec& text) {
  text.algorithm = method.algorithm;
  if (method.invariant) text.invariant = to_string(*method.invariant);
  text.subgroup_order = unless_zero(method.subgroup_order.value_or(0));
}

/// Requires a request for curves.
CurveSpec written(const Request& request) {
  CMCRT_REQUIRE(style_of(request) != nullptr);
  CurveSpec text;
  if (const auto* const open = std::get_if<SearchRequest>(&request)) {
    const FieldSearch& search = open->search;
    text = {.D = unless_zero(open->D.value_or(0)),
            .trace = search.trace ? Value(*search.trace) : Value(),
            .order = unless_zero(search.order),
            .bits = unless_zero(search.bits),
            .seed = unless_zero(search.seed),
            .search_limit = unless_zero(search.limit),
            .cofactor = unless_zero(search.conditions.cofactor),
            .twist_cofactor = unless_zero(search.conditions.twist_cofactor),
            .cycle = search.conditions.cycle};
    write_method(open->method, text);
  } else if (const auto* const curves = std::get_if<CurveRequest>(&request)) {
    std::vector<Integer> sizes, traces;
    for (const auto& [q, trace] : curves->fields) sizes.push_back(q), traces.push_back(trace);
    text = {.D = curves->D, .q = sizes, .trace = traces};
    write_method(curves->method, text);
  } else {
    const auto& curve = std::get<SupersingularRequest>(request);
    text = {.D = curve.D,
            .q = curve.field.q,
            .trace = unless_zero(curve.field.trace),
            .supersingular = true};
  }
  const CurveStyle& style = *style_of(request);
  if (style.model != Model::kWeierstrass)
    text.model = kModelNames.at(static_cast<size_t>(style.model));
  if (style.a || style.small_a) text.a = style.a ? Value(*style.a) : "small";
  if (style.effort) text.effort = *style.effort;
  if (style.b || style.small_b) text.b = style.b ? Value(*style.b) : "small";
  text.factors = style.factors;
  text.subgroup = style.subgroups;
  return text;
}

Request trusted(const CurveSpec& text) {
  if (!text.q) {
    return SearchRequest{text.D ? std::optional(read_discriminant(text.D, {})) : std::nullopt,
                         read_search(text), read_method(text), read_style(text)};
  }
  const int64_t D = read_discriminant(text.D, {});
  if (text.supersingular) {
    return SupersingularRequest{
        D,
        {parse_number("q", *text.q), parse_number("the trace", text.trace.value_or("0"))},
        read_style(text)};
  }
  const std::vector<std::string> sizes = list_items(text.q), traces = list_items(text.trace);
  if (sizes.size() != traces.size()) throw InputError("each q needs its trace");
  CurveRequest request{D, {}, read_method(text), read_style(text)};
  for (size_t i = 0; i < sizes.size(); ++i)
    request.fields.push_back({parse_number("q", sizes[i]), parse_number("the trace", traces[i])});
  return request;
}

}  // namespace

Request check_spec(const v1::JobSpec& spec, const NoteTaker& note) {
  refuse_unknown_fields(spec);
  if (spec.has_curve()) return check_request(curve_text(spec.curve()), Purpose::kCurve, note);
  if (spec.has_class_group()) {
    refuse_unknown_fields(spec.class_group());
    return check_class_group(if_given(spec.class_group().discriminant()), note);
  }
  if (!spec.has_polynomial()) {
    throw InputError(
        "the job does not say what to compute: set spec.curve, spec.polynomial or "
        "spec.class_group");
  }
  const v1::PolynomialSpec& polynomial = spec.polynomial();
  refuse_unknown_fields(polynomial);
  return check_request({if_given(polynomial.discriminant()), if_given(polynomial.modulus()),
                        if_given(polynomial.invariant()), if_given(polynomial.subgroup_order())},
                       polynomial.decompose() ? Goal::kDecomposition : Goal::kClassPolynomial,
                       note);
}

v1::JobSpec to_spec(const Request& request) {
  v1::JobSpec spec;
  if (const auto* const group = std::get_if<ClassGroupRequest>(&request)) {
    spec.mutable_class_group()->set_discriminant(std::to_string(group->D));
  } else if (const auto* const asked = std::get_if<PolynomialRequest>(&request)) {
    if (asked->padic) throw InputError("--server and --state are for --method crt");
    const auto& [D, fields, method, goal, modulus] = asked->problem;
    v1::PolynomialSpec& polynomial = *spec.mutable_polynomial();
    polynomial.set_discriminant(std::to_string(D));
    if (modulus) polynomial.set_modulus(modulus->get_str());
    polynomial.set_invariant(method.invariant ? to_string(*method.invariant) : "best");
    if (method.subgroup_order)
      polynomial.set_subgroup_order(std::to_string(*method.subgroup_order));
    polynomial.set_decompose(goal == Goal::kDecomposition);
  } else {
    set_curve_text(written(request), *spec.mutable_curve());
  }
  if (from_spec(spec) != request)
    throw InputError("a stored or submitted job cannot express this request");
  return spec;
}

Request from_spec(const v1::JobSpec& spec) {
  refuse_unknown_fields(spec);
  return spec.has_curve() ? trusted(curve_text(spec.curve())) : check_spec(spec);
}

}  // namespace cmcrt
