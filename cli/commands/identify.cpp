// cmcrt identify and cmcrt endomorphisms: which class polynomial is this, or has this j as a root?

#include "analysis/input/polynomial_file.h"
#include "cli/commands/commands.h"
#include "cli/commands/reductions.h"
#include "cli/options/input_file.h"
#include "cli/options/shared_options.h"
#include "cmcrt/cmcrt.h"
#include "common/classgroup/orders.h"
#include "common/error.h"
#include "common/text/number.h"

namespace cmcrt {
namespace {

Options identification_options() {
  return Options{{"--algorithm", "1|2", "Cremona and Sutherland's Algorithm 1 or 2 (default: 2)"}} +
         machine_options() + format_options();
}

/// Reads its options before any work is done.
auto identifier(const Arguments& arguments, const std::stop_token& stop) {
  const auto algorithm = static_cast<unsigned>(
      parse_count("the algorithm", arguments.value("--algorithm").value_or("2"), 1, 2));
  return [algorithm, options = read_run_options(arguments, stop)](RationalPolynomial f) {
    return identify(std::move(f), algorithm, options);
  };
}

void run_identify(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const auto identified = identifier(arguments, stop);
  std::string bytes = read_input_file(arguments.given.at("FILE"), kMaxPolynomialText);
  const std::optional<std::string> invariant = other_invariant(bytes);
  RationalPolynomial f = parse_polynomial_file(std::exchange(bytes, {}));
  const std::string degree = std::to_string(std::max<size_t>(f.size(), 1) - 1);
  auto [D, reason] = identified(std::move(f));
  if (!D && invariant) reason = not_of_j(*invariant);

  Answer answer;
  answer.text = D ? "yes: it is H_D for D = " + std::to_string(*D) + ", of degree " + degree
                  : "no: " + reason;
  answer.add("is_class_polynomial", D.has_value());
  if (D) answer.add("D", std::to_string(*D));
  answer.add("degree", degree);
  answer.add("reason", reason);
  print_answer(answer, format);
}

Answer ring_answer(const NumberField& K, const Identification& found) {
  Answer answer;
  answer.add("has_cm", found.D.has_value());
  if (!found.D) {
    const std::string reason =
        "the minimal polynomial of j is no class polynomial: " + found.reason;
    answer.text = "no CM: the endomorphism ring is Z\n" + reason;
    answer.add("reason", reason);
    return answer;
  }
  const QuadraticOrder order = split_discriminant(*found.D);
  const std::string D = std::to_string(*found.D), D_K = std::to_string(order.D_K);
  answer.text = "CM by the order of discriminant " + D + ", of conductor " + order.v.get_str() +
                " in Q(sqrt(" + D_K + "))";
  answer.add("D", D);
  answer.add("field_discriminant", D_K);
  answer.add("conductor", order.v.get_str());
  add_field_of_definition(answer, K, order.D_K);
  return answer;
}

void run_endomorphisms(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const std::string method = arguments.value("--method").value_or("classpoly");
  const bool by_reductions = parse_choice("method", method, {"classpoly", "achter"}) == 1;
  const std::string misplaced = by_reductions ? "--algorithm" : "--limit";
  if (arguments.has(misplaced))
    throw InputError(misplaced + " does not go with the method " + method);
  if (arguments.has("CURVE") == arguments.has("-j")) {
    throw InputError("give either the curve, such as [0,-1,1,0,0], or its j-invariant with -j");
  }
  const auto identified = identifier(arguments, stop);
  const NumberField K = read_field(arguments);
  const FieldCurve E = arguments.has("-j")
                           ? parse_j_invariant(K, arguments.given.at("-j"))
                           : parse_curve(K, "the curve", arguments.given.at("CURVE"));
  const auto identify_j = [&] { return identified(K.minimal_polynomial(E.j)); };
  print_answer(by_reductions ? cm_by_reductions(K, E, read_limit(arguments), identify_j, stop)
                             : ring_answer(K, identify_j()),
               format);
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

Command endomorphisms_command() {
  return {
      .name = "endomorphisms",
      .summary = "Find the endomorphism ring of a curve over Q or a number field",
      .examples = {"-j -3375", "--field x^2-5 -j 282880*x+632000 --format json",
                   "'[1,-1,0,-2,-1]' --method achter --limit 10^5"},
      .options = Options{{"CURVE", "CURVE", "[a1,a2,a3,a4,a6] or [a4,a6]"},
                         {"-j", "J", "The j-invariant, in place of the curve"},
                         {"--method", "NAME",
                          "classpoly, or achter to seek a witness first (default: classpoly)"}} +
                 reduction_options() + identification_options(),
      .run = run_endomorphisms};
}

}  // namespace cmcrt
