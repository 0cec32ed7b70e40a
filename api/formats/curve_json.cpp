// Curves in our own JSON, and in that of the std-curves database (github.com/J08nY/std-curves).
#include "api/formats/curve_formats.h"
#include "api/formats/json.h"
#include "common/arith/finite_field.h"
#include "common/arith/prime_power.h"
#include "common/classgroup/orders.h"

namespace cmcrt {
namespace {

/// A row of a request file takes one line.
std::string printed(const Json& json, bool one_line) {
  return json.dump(one_line ? -1 : 2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json row_json(const RowLabel& row) {
  Json json;
  json["line"] = row.line;
  if (!row.name.empty()) json["name"] = row.name;
  return json;
}

constexpr Notation kPrinted{
    [](const Integer& x) -> Json { return x.get_str(); },
    [](const Curve& curve, const Integer& code) -> Json { return element_text(curve, code); },
    [](const std::vector<Integer>& f) -> Json { return polynomial_text(f); }};

std::string hexadecimal(const Integer& x) { return "0x" + x.get_str(16); }

Json std_polynomial(const std::vector<Integer>& coefficients) {
  Json terms = Json::array();
  for (size_t i = coefficients.size(); i-- > 0;) {
    if (coefficients[i] != 0)
      terms.push_back({{"power", i}, {"coeff", hexadecimal(coefficients[i])}});
  }
  return terms;
}

Json std_curve(const FinishedCurve& curve, int64_t D, const std::string& name) {
  const GroupFacts& facts = curve.facts.value();
  const Power field = as_power(curve.q);
  const auto element = [&](const Integer& code) {
    return field.exponent == 1 ? Json{{"raw", hexadecimal(code)}}
                               : Json{{"poly", std_polynomial(code_digits(code, field.base))}};
  };
  std::string description = "Built by cmcrt with the CM method; D = " + curve.D.get_str() + ".";
  for (const std::string& note : curve.notes) description += " Note: " + note + ".";
  for (const std::string& warning : curve.warnings) description += " Warning: " + warning + ".";
  Json json{{"name", name}, {"category", "cmcrt"}, {"desc", description}};
  json["field"] = field.exponent == 1 ? Json{{"type", "Prime"}, {"p", hexadecimal(curve.q)}}
                                      : Json{{"type", "Extension"},
                                             {"base", hexadecimal(field.base)},
                                             {"degree", field.exponent},
                                             {"poly", std_polynomial(curve.field_polynomial)}};
  json["field"]["bits"] = field.exponent * bit_length(field.base);
  json["form"] = model_words(curve.model).name;
  json["params"] = {{"a", element(curve.coefficients[0])},
                    {curve.model == Model::kEdwards ? "d" : "b", element(curve.coefficients[1])}};
  json["generator"] = {{"x", element(facts.model_generator[0])},
                       {"y", element(facts.model_generator[1])}};
  json["order"] = hexadecimal(facts.subgroup_order());
  json["cofactor"] = hexadecimal(curve.cofactor());
  Json& traits = json["characteristics"];
  if (field.exponent == 1) traits["j_invariant"] = curve.j.get_str();
  traits["trace_of_frobenius"] = curve.trace.get_str();
  if (facts.embedding_degree != 0)
    traits["embedding_degree"] = std::to_string(facts.embedding_degree);
  traits["anomalous"] = curve.order() % field.base == 0;
  const bool supersingular = curve.trace % field.base == 0;
  traits["supersingular"] = supersingular;
  if (!supersingular) traits["cm_disc"] = std::to_string(fundamental_discriminant(D));
  return json;
}

}  // namespace

void add_curve(Json& json, const FinishedCurve& curve, const Notation& notation) {
  const auto point = [&](const CodePair& codes) -> Json {
    return {{"x", notation.element(curve, codes[0])}, {"y", notation.element(curve, codes[1])}};
  };
  const auto factorization = [&](const Factors& factors) -> Json {
    Json primes = Json::array();
    for (const auto& [prime, exponent] : factors.primes)
      primes.push_back({{"prime", notation.number(prime)}, {"exponent", exponent}});
    return {{"primes", primes}, {"rest", notation.number(factors.rest)}};
  };
  const auto [number, element, polynomial] = notation;
  json["D"] = number(curve.D);
  json["q"] = number(curve.q);
  if (!curve.field_polynomial.empty()) {
    json["p"] = number(as_power(curve.q).base);
    json["field_polynomial"] = polynomial(curve.field_polynomial);
  }
  json["j"] = element(curve, curve.j);
  json["a"] = element(curve, curve.a);
  json["b"] = element(curve, curve.b);
  json["order"] = number(curve.order());
  json["trace"] = number(curve.trace);
  json["twist_order"] = number(curve.twist_order());
  json["class_number"] = number(curve.class_number);
  if (const std::optional<GroupFacts>& facts = curve.facts) {
    json["generator"] = point(facts->generator);
    json["subgroup_order"] = number(facts->subgroup_order());
    json["subgroup_order_is_prime"] = facts->subgroup_is_prime();
    json["cofactor"] = number(curve.cofactor());
    json["order_factors"] = factorization(facts->order);
    json["twist_factors"] = factorization(facts->twist_order);
    json["embedding_degree"] =
        facts->embedding_degree != 0 ? Json(facts->embedding_degree) : Json();
    json["embedding_degree_bound"] = facts->embedding_bound;
  }
  if (curve.model != Model::kWeierstrass) {
    const ModelWords& words = model_words(curve.model);
    Json& model = json[kModelNames.at(static_cast<size_t>(curve.model))];
    model[words.first] = element(curve, curve.coefficients[0]);
    model[words.second] = element(curve, curve.coefficients[1]);
    if (curve.facts) model["generator"] = point(curve.facts->model_generator);
  }
  if (curve.trace % as_power(curve.q).base == 0) json["field_only"] = curve.field_only;
  json["notes"] = curve.notes;
  json["warnings"] = curve.warnings;
}

std::string as_json(const RowLabel& row, const std::string& error) {
  Json json = row_json(row);
  json["error"] = error;
  return printed(json, true);
}

std::string as_json(const CurveReport& report) {
  Json json = report.row ? row_json(*report.row) : Json();
  add_curve(json, report.curves.front(), kPrinted);
  for (size_t i = 1; i < report.curves.size(); ++i)
    add_curve(json["more_curves"].emplace_back(), report.curves[i], kPrinted);
  json["plan"] = plan_json(report.summary);
  if (report.timings) {
    json["timings"] = {{"phase_seconds", phases_json(report.timings->seconds)},
                       {"crt_bytes", report.timings->crt_bytes}};
  }
  return printed(json, report.row.has_value());
}

std::string as_std_curves(const CurveReport& report) {
  const int64_t D = report.summary.plan.D;
  const std::string name =
      report.row && !report.row->name.empty()
          ? report.row->name
          : "cm" + std::to_string(D) + "-" + std::to_string(bit_length(report.curves.front().q));
  Json json = std_curve(report.curves.front(), D, name);
  if (report.curves.size() > 1) {
    json = {{"name", "cmcrt"}, {"desc", "Curves that share one discriminant."}};
    for (size_t i = 0; i < report.curves.size(); ++i) {
      json["curves"].push_back(std_curve(report.curves[i], D, name + "-" + std::to_string(i + 1)));
    }
  }
  return printed(json, report.row.has_value());
}

}  // namespace cmcrt
