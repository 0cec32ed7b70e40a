#include "coordinator/store/job_spec.h"

#include "common/error.h"

namespace cmcrt {
namespace {

void refuse_unknown_fields(const google::protobuf::Message& message) {
  if (message.GetReflection()->GetUnknownFields(message).empty()) return;
  throw InputError("the job has a kind or an option that cmcrt " CMCRT_VERSION " does not know");
}

std::optional<std::string> if_given(const std::string& field) {
  return field.empty() ? std::nullopt : std::optional(field);
}

// CurveSpec has one field for each of query_fields(), under the same name.
const google::protobuf::FieldDescriptor* descriptor_of(const QueryField& field) {
  return v1::CurveSpec::descriptor()->FindFieldByName(field.name);
}

QueryText curve_text(const v1::CurveSpec& curve) {
  refuse_unknown_fields(curve);
  const google::protobuf::Reflection& reflection = *v1::CurveSpec::GetReflection();
  QueryText text;
  for (const QueryField& field : query_fields()) {
    if (!field.is_flag()) {
      text.*field.text = if_given(reflection.GetString(curve, descriptor_of(field)));
    } else if (reflection.GetBool(curve, descriptor_of(field))) {
      text.*field.text = "";
    }
  }
  return text;
}

void set_curve_text(const QueryText& text, v1::CurveSpec& curve) {
  const google::protobuf::Reflection& reflection = *v1::CurveSpec::GetReflection();
  for (const QueryField& field : query_fields()) {
    const std::optional<std::string>& value = text.*field.text;
    if (field.is_flag()) {
      reflection.SetBool(&curve, descriptor_of(field), value.has_value());
    } else {
      reflection.SetString(&curve, descriptor_of(field), value.value_or(""));
    }
  }
}

}  // namespace

CheckedQuery check_spec(const v1::JobSpec& spec) {
  refuse_unknown_fields(spec);
  if (spec.has_curve()) return check_query(curve_text(spec.curve()));
  if (spec.has_class_group()) {
    refuse_unknown_fields(spec.class_group());
    return check_class_group_query(if_given(spec.class_group().discriminant()));
  }
  if (!spec.has_polynomial()) {
    throw InputError(
        "the job does not say what to compute: set spec.curve, spec.polynomial or "
        "spec.class_group");
  }
  const v1::PolynomialSpec& polynomial = spec.polynomial();
  refuse_unknown_fields(polynomial);
  const CheckedRequest checked = check_polynomial_request(
      {if_given(polynomial.discriminant()), if_given(polynomial.modulus()),
       if_given(polynomial.invariant()), if_given(polynomial.subgroup_order())},
      polynomial.decompose() ? Goal::kDecomposition : Goal::kClassPolynomial);
  return {{checked.request}, checked.notes};
}

v1::JobSpec to_spec(const Query& query) {
  const Request& request = query.request;
  v1::JobSpec spec;
  if (query.class_group) {
    spec.mutable_class_group()->set_discriminant(std::to_string(request.D));
  } else if (query.wants_curves()) {
    set_curve_text(to_text(query), *spec.mutable_curve());
  } else {
    v1::PolynomialSpec& polynomial = *spec.mutable_polynomial();
    polynomial.set_discriminant(std::to_string(request.D));
    if (request.q != 0) polynomial.set_modulus(request.q.get_str());
    polynomial.set_invariant(request.invariant ? to_string(*request.invariant) : "best");
    if (request.subgroup_order)
      polynomial.set_subgroup_order(std::to_string(*request.subgroup_order));
    polynomial.set_decompose(request.goal == Goal::kDecomposition);
  }
  if (from_spec(spec) != query)
    throw InputError("a stored or submitted job cannot express this request");
  return spec;
}

Query from_spec(const v1::JobSpec& spec) {
  refuse_unknown_fields(spec);
  return spec.has_curve() ? from_text(curve_text(spec.curve())) : check_spec(spec).query;
}

Query query_of(const v1::Job& record) {
  return from_spec(record.has_resolved_spec() ? record.resolved_spec() : record.spec());
}

}  // namespace cmcrt
