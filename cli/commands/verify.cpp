// cmcrt verify: checks the claims about the curves of a file, or about one that options give.

#include <stdexcept>

#include "api/files/file_text.h"
#include "api/formats/verdicts.h"
#include "cli/commands/commands.h"
#include "cli/options/shared_options.h"
#include "cli/output/log.h"
#include "cli/output/standard_output.h"
#include "common/error.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

/// What -a and -b are the coefficients of, as the beginning of their keys.
std::string model_prefix(const Arguments& arguments) {
  const bool montgomery = arguments.has("-A") || arguments.has("-B"), edwards = arguments.has("-d");
  const std::string model = arguments.value("--model").value_or(montgomery ? "montgomery"
                                                                : edwards  ? "edwards"
                                                                           : "weierstrass");
  parse_choice("model", model, {kModelNames.begin(), kModelNames.end()});  // Refuses any other.
  if (model == "edwards" && arguments.has("-b"))
    throw InputError("an Edwards equation has -a and -d, and no -b; the discriminant is -D");
  if ((montgomery && model != "montgomery") || (edwards && model != "edwards"))
    throw InputError("-A and -B are for the Montgomery model, and -d for the Edwards model");
  if (arguments.has("--model") && !montgomery && !edwards && !arguments.has("-a"))
    throw InputError("--model goes with coefficients that are given as options");
  return model == "weierstrass" ? "" : model + ".";
}

std::vector<Cell> claim_options(const Arguments& arguments) {
  const std::string model = model_prefix(arguments);
  struct Name {
    std::string heading, option, key;
  };
  const std::vector<Name> names{{"q", "-q", "q"},
                                {"the field polynomial", "--field-polynomial", "field_polynomial"},
                                {"a", "-a", model + "a"},
                                {"b", "-b", model + "b"},
                                {"A", "-A", "montgomery.a"},
                                {"B", "-B", "montgomery.b"},
                                {"d", "-d", "edwards.d"},
                                {"order", "--order", "order"},
                                {"trace", "--trace", "trace"},
                                {"-D", "-D", "discriminant"}};
  std::vector<Cell> options;
  for (const auto& [heading, option, key] : names) {
    const std::optional<std::string> text = arguments.value(option);
    if (text && plain_value(*text).empty())
      throw InputError(option + " needs a value, not " + excerpt(*text));
    if (text) options.push_back({heading, *text, key});
  }
  if (arguments.has("--field-only")) options.push_back({"--field-only", "true", "field_only"});
  return options;
}

/// Exit status 1 is for a false claim, and 2 for a file that was not wholly read.
void end_by(std::span<const CurveVerdict> verdicts) {
  const auto first = [&](Verdict verdict) {
    return *std::ranges::find(verdicts, verdict, &CurveVerdict::verdict);
  };
  const auto how_many = [&](Verdict verdict) {
    return verdicts.size() == 1 ? ""
                                : " (" + std::to_string(count_of(verdicts, verdict)) + " of " +
                                      std::to_string(verdicts.size()) + " curves)";
  };
  if (count_of(verdicts, Verdict::kFalse) > 0) {
    throw std::runtime_error(verdicts.size() == 1 ? "a claim about the curve is false"
                                                  : "a claim is false, first at " +
                                                        place_of(first(Verdict::kFalse)) +
                                                        how_many(Verdict::kFalse));
  }
  if (is_accepted(verdicts)) return;
  const Verdict reason =
      count_of(verdicts, Verdict::kUnreadable) > 0 ? Verdict::kUnreadable : Verdict::kPassedOver;
  throw InputError((reason == Verdict::kPassedOver ? "no curve was checked; " : "") +
                   place_of(first(reason)) + ": " + first(reason).cause + how_many(reason));
}

void run_verify(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const RunOptions options = read_run_options(arguments, stop);
  const std::vector<Cell> given = claim_options(arguments);
  std::optional<InputFile> file;
  if (const auto path = arguments.value("FILE")) {
    file = read_entries(read_input_file(*path, kMostFileBytes));
    for (const std::string& warning : file->ignored) warn_of_input(warning);
  }
  // A single entry that was not checked is a refusal, which prints no result.
  const auto is_refusal = [](const CurveVerdict& curve, size_t count) {
    return count == 1 && curve.verdict > Verdict::kFalse;
  };
  const std::vector<CurveVerdict> verdicts =
      verify_curves(std::move(file), given, options, [&](const CurveVerdict& curve, size_t count) {
        if (format == Format::kText && !is_refusal(curve, count))
          write_output(as_text(curve, count > 1));
      });
  if (format == Format::kJson && !is_refusal(verdicts.front(), verdicts.size()))
    write_output(as_json(verdicts));
  if (format == Format::kText && verdicts.size() > 1) write_output(summary_text(verdicts));
  end_by(verdicts);
}

}  // namespace

Command verify_command() {
  return {
      .name = "verify",
      .summary = "Check what is claimed of curves over F_q: orders, rings, generators and more",
      .examples =
          {"-q 23 -a 5 -b 15 --order 16 -D -7", "curves.json --format json",
           "-q 2^255-19 -A 486662 --order '8*(2^252+27742317777372353535851937790883648493)'"},
      .options =
          Options{{"FILE", "FILE", "JSON, CSV, std-curves, PEM, DER or PBC; - is standard input"},
                  {"-q", "Q", "The field size: a prime p above 3, or p^e"},
                  {"--field-polynomial", "F",
                   "For q = p^e: coefficients are polynomials modulo p and F"},
                  {"-a", "a", "The curve is y^2 = x^3 + ax + b"},
                  {"-b", "b", "See -a"},
                  {"-A", "A", "Or it is By^2 = x^3 + Ax^2 + x"},
                  {"-B", "B", "See -A (default: 1)"},
                  {"-d", "d", "Or it is ax^2 + y^2 = 1 + dx^2y^2 (default for a: 1)"},
                  {"--model", "NAME",
                   "weierstrass, montgomery or edwards (default: as the coefficients show)"},
                  {"--order", "N", "The claimed number of points"},
                  {"--trace", "T", "The claimed trace, in place of the order"},
                  {"-D", "D", "The claimed discriminant of the ring (default: find it)"},
                  {"--field-only", "", "D names the CM field only; any ring in it will do"}} +
          machine_options() + format_options(),
      .run = run_verify};
}

}  // namespace cmcrt
