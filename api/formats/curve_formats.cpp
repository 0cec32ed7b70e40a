#include "api/formats/curve_formats.h"

#include "common/arith/finite_field.h"
#include "common/arith/prime_power.h"
#include "common/error.h"
#include "common/text/message.h"
#include "curves/subgroup.h"

namespace cmcrt {
namespace {

constexpr size_t kMostPemBits = 661;  // OPENSSL_ECC_MAX_FIELD_BITS.

void require_field_for(Format format, const Integer& q) {
  if (format != Format::kPem || (bit_length(q) <= kMostPemBits && as_power(q).exponent == 1))
    return;
  throw InputError("OpenSSL takes only prime fields of up to " + std::to_string(kMostPemBits) +
                   " bits, so there is no PEM");
}

/// `facts` is null if the order was not factored at all.
void require_subgroup_for(Format format, const GroupFacts* facts) {
  if (facts != nullptr && facts->subgroup_is_prime()) return;
  throw OptionError(std::string("the ") + kFormatNames.at(static_cast<size_t>(format)) +
                    " format needs a subgroup of prime order, and " +
                    (facts == nullptr ? "the order is not factored at effort 0"
                                      : "a factor of the order did not split") +
                    "; raise {effort}, or give {factors} or {subgroup}"_message);
}

}  // namespace

void check_format(const Request& request, Format format, const std::stop_token& stop) {
  if (format < Format::kStdCurves || style_of(request) == nullptr) return;
  const CurveStyle& style = *style_of(request);
  if (style.effort == 0U) require_subgroup_for(format, nullptr);
  if (const auto* const open = std::get_if<UnresolvedRequest>(&request)) {
    // q may be a bit shorter than the order.
    const size_t bits = std::max<size_t>(open->search.bits, bit_length(open->search.order) - 1);
    if (bits > kMostPemBits) require_field_for(format, Integer(1) << bits);
    if (open->search.q != 0) require_field_for(format, open->search.q);
  }
  for (const FieldRequest& field : fields_of(request)) {
    require_field_for(format, field.q);
    if (effort_for(style, field.q) == 0) require_subgroup_for(format, nullptr);
    const GroupFacts facts = choose_subgroup(field, style, stop);
    require_subgroup_for(format, &facts);
  }
}

std::string format_curves(const CurveReport& report, Format format) {
  if (format == Format::kText) return as_text(report);
  if (format == Format::kJson) return as_json(report);
  if (format < Format::kStdCurves) return as_script(report, format);
  std::string pem;
  for (const FinishedCurve& finished : report.curves) {
    require_field_for(format, finished.q);
    require_subgroup_for(format, finished.facts ? &*finished.facts : nullptr);
    if (format == Format::kPem) pem += as_pem(finished);
  }
  return format == Format::kPem ? pem : as_std_curves(report);
}

std::string polynomial_text(const std::vector<Integer>& coefficients) {
  std::string text;
  for (size_t i = coefficients.size(); i-- > 0;) {
    if (coefficients[i] == 0) continue;
    if (!text.empty()) text += " + ";
    if (i == 0 || coefficients[i] != 1) text += coefficients[i].get_str() + (i > 0 ? "*" : "");
    if (i > 0) text += i > 1 ? "z^" + std::to_string(i) : "z";
  }
  return text.empty() ? "0" : text;
}

std::string element_text(const Curve& curve, const Integer& code) {
  if (curve.field_polynomial.empty()) return code.get_str();
  return polynomial_text(code_digits(code, as_power(curve.q).base));
}

const ModelWords& model_words(Model model) {
  static constexpr std::array<ModelWords, 3> kWords{
      {{"Weierstrass", "y^2 = x^3 + a*x + b", "a", "b"},
       {"Montgomery", "B*y^2 = x^3 + A*x^2 + x", "A", "B"},
       {"TwistedEdwards", "a*x^2 + y^2 = 1 + d*x^2*y^2", "a", "d"}}};
  return kWords.at(static_cast<size_t>(model));
}

}  // namespace cmcrt
