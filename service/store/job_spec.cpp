#include "service/store/job_spec.h"

#include "common/text/number.h"

namespace cmcrt {
namespace {

void refuse_unknown_fields(const google::protobuf::Message& message) {
  if (message.GetReflection()->GetUnknownFields(message).empty()) return;
  throw InputError("the job has a kind or an option that cmcrt " CMCRT_VERSION " does not know");
}

Value if_given(const std::string& field) { return field.empty() ? Value() : field; }

// A spec's message has one field for each of its members, under the same name.
template <class Spec>
Spec text_of(std::span<const FieldOf<Spec>> fields, const google::protobuf::Message& message) {
  refuse_unknown_fields(message);
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  Spec text;
  for (const FieldOf<Spec>& field : fields) {
    const auto* const descriptor = message.GetDescriptor()->FindFieldByName(field.name);
    if (!field.is_flag()) {
      text.*field.text = if_given(reflection.GetString(message, descriptor));
    } else if (reflection.GetBool(message, descriptor)) {
      text.*field.text = "";
    }
  }
  return text;
}

template <class Spec>
void set_text(std::span<const FieldOf<Spec>> fields, const Spec& text,
              google::protobuf::Message& message) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  for (const FieldOf<Spec>& field : fields) {
    const auto* const descriptor = message.GetDescriptor()->FindFieldByName(field.name);
    const Value& value = text.*field.text;
    if (field.is_flag()) {
      reflection.SetBool(&message, descriptor, value.has_value());
    } else {
      reflection.SetString(&message, descriptor, value.value_or(""));
    }
  }
}

Value unless_zero(const Integer& value) { return value == 0 ? Value() : value; }

void write_method(const Method& method, CurveSpec& text) {
  text.algorithm = method.algorithm;
  if (method.invariant) text.invariant = to_string(*method.invariant);
  text.subgroup_order = unless_zero(method.subgroup_order.value_or(0));
}

template <class Spec>
void write_conditions(const OrderConditions& conditions, Spec& text) {
  text.cofactor = unless_zero(conditions.cofactor),
  text.max_cofactor = unless_zero(conditions.max_cofactor);
  text.twist_cofactor = unless_zero(conditions.twist_cofactor),
  text.max_twist_cofactor = unless_zero(conditions.max_twist_cofactor);
  text.min_order = unless_zero(conditions.min_order),
  text.max_order = unless_zero(conditions.max_order);
  text.cycle = conditions.cycle;
  for (const uint64_t remainder : conditions.residues)
    text.order_mod =
        (text.order_mod ? *text.order_mod + "," : std::to_string(conditions.modulus) + ":") +
        std::to_string(remainder);
}

SearchSpec written_search(const ScanRequest& request) {
  const Scan& scan = request.scan;
  SearchSpec text{.q = unless_zero(scan.q),
                  .min_D = unless_zero(request.range.first),
                  .max_D = unless_zero(request.range.last),
                  .count = unless_zero(request.count),
                  .embedding_degree = unless_zero(request.embedding_degree),
                  .subgroup = unless_zero(request.subgroup),
                  .D = unless_zero(request.D),
                  .seed = unless_zero(request.seed)};
  if (scan.family != Family::kField)
    text.family = kFamilyNames.at(static_cast<size_t>(scan.family));
  (is_scanned(scan.family) ? text.max_bits : text.bits) = unless_zero(scan.max_bits);
  if (is_scanned(scan.family)) text.min_bits = unless_zero(scan.min_bits);
  if (request.x) text.x = *request.x;
  write_conditions(scan.conditions, text);
  return text;
}

/// Requires a request for curves.
CurveSpec written(const Request& request) {
  CMCRT_REQUIRE(style_of(request) != nullptr);
  CurveSpec text;
  if (const auto* const open = std::get_if<SearchRequest>(&request)) {
    const FieldSearch& search = open->search;
    text = {.D = unless_zero(open->D.value_or(0)),
            .q = unless_zero(search.q),
            .trace = search.trace ? Value(*search.trace) : Value(),
            .order = unless_zero(search.order),
            .bits = unless_zero(search.bits),
            .seed = unless_zero(search.seed),
            .search_limit = unless_zero(search.limit)};
    write_conditions(search.conditions, text);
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
  if (style.root != Root::kPlanned) text.root = style.root == Root::kAll ? "all" : "least";
  text.factors = style.factors;
  text.subgroup = style.subgroups;
  return text;
}

Request trusted(const CurveSpec& text) {
  if (!text.q || !text.D) {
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
  if (spec.has_curve())
    return check_request(text_of(spec_fields(), spec.curve()), Purpose::kCurve, note);
  if (spec.has_search()) return check_request(text_of(search_fields(), spec.search()), note);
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
  return check_request(
      PolynomialSpec{if_given(polynomial.discriminant()), if_given(polynomial.modulus()),
                     if_given(polynomial.invariant()), if_given(polynomial.subgroup_order())},
      polynomial.decompose() ? Goal::kDecomposition : Goal::kClassPolynomial, note);
}

v1::JobSpec to_spec(const Request& request) {
  v1::JobSpec spec;
  if (const auto* const group = std::get_if<ClassGroupRequest>(&request)) {
    spec.mutable_class_group()->set_discriminant(std::to_string(group->D));
  } else if (const auto* const scan = std::get_if<ScanRequest>(&request)) {
    set_text(search_fields(), written_search(*scan), *spec.mutable_search());
  } else if (const auto* const asked = std::get_if<PolynomialRequest>(&request)) {
    if (asked->padic) throw InputError("--server and --state are for --method crt");
    const auto& [D, fields, method, goal, modulus, every_root] = asked->problem;
    v1::PolynomialSpec& polynomial = *spec.mutable_polynomial();
    polynomial.set_discriminant(std::to_string(D));
    if (modulus) polynomial.set_modulus(modulus->get_str());
    polynomial.set_invariant(method.invariant ? to_string(*method.invariant) : "best");
    if (method.subgroup_order)
      polynomial.set_subgroup_order(std::to_string(*method.subgroup_order));
    polynomial.set_decompose(goal == Goal::kDecomposition);
  } else {
    set_text(spec_fields(), written(request), *spec.mutable_curve());
  }
  if (from_spec(spec) != request)
    throw InputError("a stored or submitted job cannot express this request");
  return spec;
}

Request from_spec(const v1::JobSpec& spec) {
  refuse_unknown_fields(spec);
  return spec.has_curve() ? trusted(text_of(spec_fields(), spec.curve())) : check_spec(spec);
}

}  // namespace cmcrt
