// cmcrt identify: which class polynomial is this?
#include "analysis/input/polynomial_file.h"
#include "cli/commands/commands.h"
#include "cli/options/shared_options.h"
#include "cli/output/answer.h"
#include "cmcrt/cmcrt.h"

namespace cmcrt {
namespace {

void run_identify(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const unsigned algorithm = read_algorithm(arguments);
  const RunOptions options = read_run_options(arguments, stop);
  std::string bytes = read_input_file(arguments.given.at("FILE"), kMaxPolynomialText);
  const std::optional<std::string> invariant = other_invariant(bytes);
  RationalPolynomial f = parse_polynomial_file(std::exchange(bytes, {}));
  const std::string degree = std::to_string(std::max<size_t>(f.size(), 1) - 1);
  auto [D, reason] = identify(std::move(f), algorithm, options);
  if (!D && invariant) reason = not_of_j(*invariant);

  Answer answer{D ? "yes: it is H_D for D = " + std::to_string(*D) + ", of degree " + degree
                  : "no: " + reason};
  answer.json["is_class_polynomial"] = D.has_value();
  if (D) answer.json["D"] = std::to_string(*D);
  answer.json["degree"] = degree;
  answer.json["reason"] = reason;
  print_answer(answer, format);
}

}  // namespace

Command identify_command() {
  return {.name = "identify",
          .summary = "Say whether a polynomial is some Hilbert class polynomial H_D, and which",
          .examples = {"polynomial.txt", "- --algorithm 1 --format json"},
          .options = Options{{"FILE", "FILE",
                              "A polynomial or its coefficients; - is standard input", true}} +
                     identification_options(),
          .run = run_identify};
}

}  // namespace cmcrt
