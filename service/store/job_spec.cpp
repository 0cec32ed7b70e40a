#include "service/store/job_spec.h"

namespace cmcrt {
namespace {

void refuse_unknown_fields(const google::protobuf::Message& message) {
  if (message.GetReflection()->GetUnknownFields(message).empty()) return;
  throw InputError("the job has a kind or an option that cmcrt " CMCRT_VERSION " does not know");
}

// A spec's message has a field for each option, under its field_name. Those of flags are bools.

OptionTexts texts_in(RequestKind kind, const google::protobuf::Message& message) {
  refuse_unknown_fields(message);
  return collect_texts(kind, [&](const std::string& keyword) -> Value {
    const auto* const field = message.GetDescriptor()->FindFieldByName(field_name(keyword));
    if (field == nullptr || !message.GetReflection()->HasField(message, field)) return {};
    if (field->type() == google::protobuf::FieldDescriptor::TYPE_BOOL) return true;
    return message.GetReflection()->GetString(message, field);
  });
}

void set_options(RequestKind kind, const RequestOptions& asked,
                 google::protobuf::Message& message) {
  for (const OptionRow& row : option_rows(kind)) {
    const Value text = row.codec.write(asked);
    if (!text) continue;
    const auto* const field = message.GetDescriptor()->FindFieldByName(
        field_name(row.former_keyword.empty() ? row.keyword : row.former_keyword));
    if (field == nullptr) throw std::logic_error("the job API has no field for " + row.keyword);
    row.is_flag() ? message.GetReflection()->SetBool(&message, field, true)
                  : message.GetReflection()->SetString(&message, field, *text);
  }
}

}  // namespace

Request check_spec(const v1::JobSpec& spec, const NoteTaker& note) {
  refuse_unknown_fields(spec);
  const auto checked = [&](RequestKind kind, const google::protobuf::Message& message) {
    return check_request(kind, texts_in(kind, message), note);
  };
  if (spec.has_curve()) return checked(RequestKind::kCurve, spec.curve());
  if (spec.has_search()) return checked(RequestKind::kSearch, spec.search());
  if (spec.has_class_group()) return checked(RequestKind::kClassGroup, spec.class_group());
  if (!spec.has_polynomial()) {
    throw InputError(
        "the job does not say what to compute: set spec.curve, spec.polynomial or "
        "spec.class_group");
  }
  const bool decomposes = spec.polynomial().decompose();
  return checked(decomposes ? RequestKind::kDecomposition : RequestKind::kClassPolynomial,
                 spec.polynomial());
}

v1::JobSpec to_spec(const Request& request) {
  v1::JobSpec spec;
  const RequestOptions asked = options_of(request);
  if (std::holds_alternative<ClassGroupRequest>(request)) {
    set_options(RequestKind::kClassGroup, asked, *spec.mutable_class_group());
  } else if (std::holds_alternative<SearchRequest>(request)) {
    set_options(RequestKind::kSearch, asked, *spec.mutable_search());
  } else if (const auto* const polynomial = std::get_if<PolynomialRequest>(&request)) {
    if (polynomial->padic) throw OptionError("{server} and {state} are for {method} crt"_message);
    set_options(RequestKind::kDecomposition, asked, *spec.mutable_polynomial());
    spec.mutable_polynomial()->set_decompose(polynomial->problem.goal == Goal::kDecomposition);
  } else {
    set_options(RequestKind::kCurve, asked, *spec.mutable_curve());
  }
  if (from_spec(spec) != request)
    throw InputError("a stored or submitted job cannot express this request");
  return spec;
}

Request from_spec(const v1::JobSpec& spec) {
  if (!spec.has_curve()) return check_spec(spec);
  refuse_unknown_fields(spec);
  return trusted_curve_request(
      read_options(RequestKind::kCurve, texts_in(RequestKind::kCurve, spec.curve())));
}

}  // namespace cmcrt
