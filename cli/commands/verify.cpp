// cmcrt verify: checks the claims about a curve, given as options or as the JSON of cmcrt curve.

#include <array>
#include <stdexcept>

#include "analysis/input/polynomial_file.h"
#include "analysis/verify/field_input.h"
#include "cli/commands/commands.h"
#include "cli/options/input_file.h"
#include "cli/options/shared_options.h"
#include "cli/output/answer.h"
#include "cmcrt/cmcrt.h"
#include "common/arith/prime_power.h"
#include "common/error.h"
#include "common/limits.h"
#include "common/text/number.h"
#include "curves/supersingular.h"

namespace cmcrt {
namespace {

constexpr size_t kMaxClaimBytes = 1 << 20;

CurveClaim read_claim(const Arguments& arguments, const std::stop_token& stop) {
  std::map<std::string, std::string> texts;
  bool field_only = arguments.has("--field-only");
  if (const auto path = arguments.value("FILE")) {
    const std::string json = decoded_text(read_input_file(*path, kMaxClaimBytes));
    texts = json_members(json);
    field_only |= !arguments.has("-D") && json.find(kMayLackOrderOfD) != std::string::npos;
  }
  // What an option replaces takes with it the file's values that follow from it.
  if (arguments.has("-q")) texts.erase("p");
  for (const char* option : {"-q", "-a", "-b", "--field-polynomial"}) {
    if (arguments.has(option)) texts.erase("j");
  }
  if (arguments.has("-q") || arguments.has("--order") || arguments.has("--trace")) {
    for (const char* key : {"order", "trace", "twist_order"}) texts.erase(key);
  }
  for (const auto& [option, text] : arguments.given) {
    if (option.starts_with('-')) texts[option.substr(option.find_first_not_of('-'))] = text;
  }
  if (const auto f = arguments.value("--field-polynomial")) texts["field_polynomial"] = *f;
  const auto written = [&](const std::string& key) {
    return texts.contains(key) ? std::optional(texts.at(key)) : std::nullopt;
  };
  const auto required_text = [&](const std::string& key) {
    if (texts.contains(key)) return texts.at(key);
    throw InputError(key + " is missing: give it as an option, or in a JSON file; see --help");
  };
  const auto required = [&](const std::string& key) {
    return parse_number(key, required_text(key));
  };
  const auto optional = [&](const std::string& key) {
    return texts.contains(key) ? std::optional(required(key)) : std::nullopt;
  };
  CurveClaim claim{required("q"), 0, 0, 0, optional("D"), field_only};
  if (claim.q > 3 && bit_length(claim.q) <= kMaxFieldBits && as_power(claim.q).exponent > 1) {
    read_extension_curve(
        {required_text("a"), required_text("b"), written("j"), written("field_polynomial")}, claim,
        stop);
    if (const auto p = optional("p"); p && *p != as_power(claim.q).base) {
      throw InputError("p is not the characteristic of F_q");
    }
  } else {
    if (texts.contains("field_polynomial")) {
      throw InputError("a field polynomial needs q = p^e with e > 1, within 65,536 bits");
    }
    claim.a = required("a");
    claim.b = required("b");
    claim.j = optional("j");
  }
  const std::optional<Integer> trace = optional("trace"), twist = optional("twist_order");
  claim.order =
      trace && !texts.contains("order") ? Integer(claim.q + 1 - *trace) : required("order");
  if ((trace && claim.order + *trace != claim.q + 1) ||
      (twist && claim.order + *twist != 2 * claim.q + 2)) {
    throw InputError("the order, the trace and the twist's order contradict each other");
  }
  return claim;
}

void add_finding(Answer& answer, const std::string& key, std::string label,
                 const Finding& finding) {
  std::string standing = kStandingNames.at(static_cast<size_t>(finding.standing));
  answer.add(key, standing);
  answer.add(key + "_detail", finding.detail);
  label.resize(12, ' ');
  standing.resize(11, ' ');
  answer.text += (answer.text.empty() ? "" : "\n") + label + standing + finding.detail;
}

void run_verify(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const RunOptions options = read_run_options(arguments, stop);
  const CurveClaim claim = read_claim(arguments, stop);
  const Verification result = verify(claim, options);

  Answer answer;
  answer.add("accepted", !result.refuted());
  add_finding(answer, "prime", claim.field_polynomial.empty() ? "q is prime" : "p is prime",
              result.prime);
  add_finding(answer, "order", "order", result.order);
  add_finding(answer, "cm_field", "CM field", result.cm_field);
  add_finding(answer, "ring", "ring", result.ring);
  if (result.supersingular) answer.add("supersingular", true);
  if (result.D_K) answer.add("field_discriminant", result.D_K->get_str());
  if (result.D_K && result.conductor) {
    answer.add("conductor", result.conductor->get_str());
    answer.add("D", Integer(*result.D_K * *result.conductor * *result.conductor).get_str());
  }
  print_answer(answer, format);
  if (result.refuted()) throw std::runtime_error("a claim about the curve is false");
}

}  // namespace

Command verify_command() {
  return {.name = "verify",
          .summary = "Check the order, CM field and endomorphism ring of a curve over F_q",
          .examples = {"-q 23 -a 5 -b 15 --order 16 -D -7", "curve.json --format json"},
          .options =
              Options{{"FILE", "FILE", "The JSON of `cmcrt curve`; - is standard input"},
                      {"-q", "Q", "The field size: a prime p above 3, or p^e"},
                      {"--field-polynomial", "F",
                       "For q = p^e: A and B are polynomials modulo p and F"},
                      {"-a", "A", "The curve is y^2 = x^3 + Ax + B"},
                      {"-b", "B", "See -a"},
                      {"--order", "N", "The claimed number of points"},
                      {"--trace", "T", "The claimed trace, in place of the order"},
                      {"-D", "D", "The claimed discriminant of the ring (default: find it)"},
                      {"--field-only", "", "D names the CM field only; any ring in it will do"}} +
              machine_options() + format_options(),
          .run = run_verify};
}

}  // namespace cmcrt
