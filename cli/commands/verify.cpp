// cmcrt verify: checks the claims about a curve, given as options or as the JSON of cmcrt curve.
#include "analysis/verify/verify.h"

#include <array>
#include <stdexcept>

#include "analysis/input/polynomial_file.h"
#include "cli/commands/commands.h"
#include "cli/options/input_file.h"
#include "cli/options/shared_options.h"
#include "cli/output/answer.h"
#include "common/error.h"
#include "common/input/number.h"

namespace cmcrt {
namespace {

constexpr size_t kMaxClaimBytes = 1 << 20;

CurveClaim read_claim(const Arguments& arguments) {
  std::map<std::string, std::string> texts;
  if (const auto path = arguments.value("FILE")) {
    texts = json_members(decoded_text(read_input_file(*path, kMaxClaimBytes)));
  }
  // What an option replaces takes with it the file's values that follow from it.
  if (arguments.has("-q") || arguments.has("-a") || arguments.has("-b")) texts.erase("j");
  if (arguments.has("-q") || arguments.has("--order") || arguments.has("--trace")) {
    for (const char* key : {"order", "trace", "twist_order"}) texts.erase(key);
  }
  for (const auto& [option, text] : arguments.given) {
    if (option.starts_with('-')) texts[option.substr(option.find_first_not_of('-'))] = text;
  }
  const auto optional = [&](const std::string& key) -> std::optional<Integer> {
    if (!texts.contains(key)) return std::nullopt;
    return parse_number(key, texts.at(key));
  };
  const auto required = [&](const std::string& key) {
    if (auto value = optional(key)) return *std::move(value);
    throw InputError(key + " is missing: give it as an option, or in a JSON file; see --help");
  };
  CurveClaim claim{
      required("q"), required("a"), required("b"), 0, optional("D"), arguments.has("--field-only"),
      optional("j")};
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
  constexpr std::array kStandings{"proved", "probable", "undecided", "false"};
  std::string standing = kStandings.at(static_cast<size_t>(finding.standing));
  answer.add(key, standing);
  answer.add(key + "_detail", finding.detail);
  label.resize(12, ' ');
  standing.resize(11, ' ');
  answer.text += (answer.text.empty() ? "" : "\n") + label + standing + finding.detail;
}

void run_verify(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const Verification result = verify(read_claim(arguments), stop);
  Answer answer;
  answer.add("accepted", !result.refuted());
  add_finding(answer, "prime", "q is prime", result.prime);
  add_finding(answer, "order", "order", result.order);
  add_finding(answer, "cm_field", "CM field", result.cm_field);
  add_finding(answer, "ring", "ring", result.ring);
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
                      {"-q", "Q", "The field size: a prime above 3"},
                      {"-a", "A", "The curve is y^2 = x^3 + Ax + B"},
                      {"-b", "B", "See -a"},
                      {"--order", "N", "The claimed number of points"},
                      {"--trace", "T", "The claimed trace, in place of the order"},
                      {"-D", "D", "The claimed discriminant of the ring (default: find it)"},
                      {"--field-only", "", "D names the CM field only; any ring in it will do"}} +
              format_options(),
          .run = run_verify};
}

}  // namespace cmcrt
