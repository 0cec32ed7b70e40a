// cmcrt isogenous and cmcrt endomorphisms: questions about curves over Q or a number field.
#include <fmt/format.h>

#include <algorithm>

#include "analysis/fields/isogeny_search.h"
#include "analysis/fields/reduction_tests.h"
#include "api/joined.h"
#include "cli/commands/commands.h"
#include "cli/options/shared_options.h"
#include "cli/output/answer.h"
#include "cmcrt/cmcrt.h"
#include "common/classgroup/orders.h"
#include "common/text/number.h"

namespace cmcrt {
namespace {

// Curves that are not isogenous, and curves without CM, nearly always show it by this norm.
constexpr uint64_t kQuickLimit = 5000;

Options reduction_options() {
  return {{"--field", "F", "An irreducible polynomial, for the field Q[x]/(F) (default: Q)"},
          {"--limit", "X", "Seek a witness among the primes of norm up to X (default: 10^7)"}};
}

NumberField read_field(const Arguments& arguments) {
  return arguments.has("--field") ? NumberField(arguments.given.at("--field")) : NumberField();
}

uint64_t read_limit(const Arguments& arguments) {
  return parse_count("--limit", arguments.value("--limit").value_or("10^7"), 3, kMaxPrimeLimit);
}

std::string prime_text(const NumberField& K, const DegreeOnePrime& prime) {
  if (K.degree() == 1) return std::to_string(prime.p);
  return fmt::format("({}, {} - {})", prime.p, K.variable(), prime.root);
}

void add_prime(Answer& answer, const std::string& role, const NumberField& K,
               const DegreeOnePrime& prime) {
  answer.json[role + "_prime"] = std::to_string(prime.p);
  if (K.degree() > 1) answer.json[role + "_root"] = std::to_string(prime.root);
}

Answer proved(const char* key, bool yes, const std::string& text) {
  return {text, {{"result", yes ? "yes" : "no"}, {key, yes}}};
}

/// `bound` is null, as no number of primes is known that would settle the question.
Answer with_reach(Answer answer, uint64_t checked) {
  answer.json["checked_up_to"] = std::to_string(checked);
  answer.json["bound"] = nullptr;
  return answer;
}

Answer chain_answer(const std::vector<uint32_t>& degrees) {
  Integer degree = 1;
  std::vector<std::string> steps;
  for (const uint32_t ell : degrees) {
    degree *= ell;
    steps.push_back(std::to_string(ell));
  }
  Answer answer = proved(
      "isogenous", true,
      degrees.empty() ? "isogenous: they are isomorphic over the field"
                      : "isogenous: an isogeny of degree " + joined(steps, " * ") + " joins them");
  answer.json["degree"] = degree.get_str();
  answer.json["degrees"] = steps;
  return answer;
}

Answer isogeny_answer(const NumberField& K, const FieldCurve& first, const FieldCurve& second,
                      uint64_t limit, const std::stop_token& stop) {
  const uint64_t quick = std::min(limit, kQuickLimit);
  std::optional<DegreeOnePrime> witness = separating_prime(K, first, second, {3, quick}, stop);
  if (!witness) {
    if (const auto degrees = find_isogeny(K, first, second, stop))
      return with_reach(chain_answer(*degrees), quick);
    witness = separating_prime(K, first, second, {quick + 1, limit}, stop);
  }
  if (!witness) {
    return with_reach(
        {"undecided: no difference up to " + std::to_string(limit) + ", but no isogeny was found",
         {{"result", "undecided"}}},
        limit);
  }
  const std::vector traces{std::to_string(first.trace(*witness)),
                           std::to_string(second.trace(*witness))};
  Answer answer = proved("isogenous", false,
                         "not isogenous: at the prime " + prime_text(K, *witness) +
                             " the traces are " + traces[0] + " and " + traces[1]);
  add_prime(answer, "witness", K, *witness);
  answer.json["traces"] = traces;
  return answer;
}

void run_isogenous(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const uint64_t limit = read_limit(arguments);
  const NumberField K = read_field(arguments);
  const FieldCurve first = parse_curve(K, "the first curve", arguments.given.at("FIRST"));
  const FieldCurve second = parse_curve(K, "the second curve", arguments.given.at("SECOND"));
  print_answer(isogeny_answer(K, first, second, limit, stop), format);
}

Answer witness_answer(const NumberField& K, const FieldCurve& E, const NoCmWitness& found) {
  Answer answer = proved("has_cm", false,
                         fmt::format("no CM: the prime {} allows only Q(sqrt({})), which the trace "
                                     "{} at the prime {} does not fit",
                                     prime_text(K, found.ordinary), found.D_K,
                                     E.trace(found.misfit), prime_text(K, found.misfit)));
  add_prime(answer, "ordinary", K, found.ordinary);
  add_prime(answer, "witness", K, found.misfit);
  return answer;
}

/// Says whether the CM by the field of discriminant D_K is defined over K.
void add_field_of_definition(Answer& answer, const NumberField& K, int64_t D_K) {
  const bool defined = K.has_square_root(D_K);
  answer.text += defined ? "\nevery endomorphism is defined over the given field"
                         : "\nonly Z is defined over the given field; the rest needs sqrt(" +
                               std::to_string(D_K) + ")";
  answer.json["defined_over_field"] = defined;
}

/// Seeks Achter's witness that there is no CM. Without one, `identify_j` decides.
Answer cm_by_reductions(const NumberField& K, const FieldCurve& E, uint64_t limit,
                        const std::function<Identification()>& identify_j,
                        const std::stop_token& stop) {
  if (!K.is_integral(E.j)) return proved("has_cm", false, "no CM: j is not an algebraic integer");
  const uint64_t quick = std::min(limit, kQuickLimit);
  if (const auto witness = witness_of_no_cm(K, E, quick, stop))
    return witness_answer(K, E, *witness);
  const Identification found = identify_j();
  if (!found.D) {
    if (const auto witness = witness_of_no_cm(K, E, limit, stop))
      return witness_answer(K, E, *witness);
    return with_reach(
        proved("has_cm", false,
               "no CM: no prime up to " + std::to_string(limit) +
                   " shows it, but the minimal polynomial of j is no class polynomial"),
        limit);
  }
  const int64_t D_K = fundamental_discriminant(*found.D);
  Answer answer = proved("has_cm", true,
                         "CM by an order of Q(sqrt(" + std::to_string(D_K) +
                             ")): j is a root of H_D for D = " + std::to_string(*found.D));
  answer.json["field_discriminant"] = std::to_string(D_K);
  add_field_of_definition(answer, K, D_K);
  return with_reach(std::move(answer), quick);
}

Answer ring_answer(const NumberField& K, const Identification& found) {
  if (!found.D) {
    const std::string reason =
        "the minimal polynomial of j is no class polynomial: " + found.reason;
    return {"no CM: the endomorphism ring is Z\n" + reason,
            {{"has_cm", false}, {"reason", reason}}};
  }
  const QuadraticOrder order = split_discriminant(*found.D);
  const std::string D = std::to_string(*found.D), D_K = std::to_string(order.D_K),
                    v = order.v.get_str();
  Answer answer{
      fmt::format("CM by the order of discriminant {}, of conductor {} in Q(sqrt({}))", D, v, D_K),
      {{"has_cm", true}, {"D", D}, {"field_discriminant", D_K}, {"conductor", v}}};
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
  const unsigned algorithm = read_algorithm(arguments);
  const RunOptions options = read_run_options(arguments, stop);
  const NumberField K = read_field(arguments);
  const FieldCurve E = arguments.has("-j")
                           ? parse_j_invariant(K, arguments.given.at("-j"))
                           : parse_curve(K, "the curve", arguments.given.at("CURVE"));
  const auto identify_j = [&] { return identify(K.minimal_polynomial(E.j), algorithm, options); };
  print_answer(by_reductions ? cm_by_reductions(K, E, read_limit(arguments), identify_j, stop)
                             : ring_answer(K, identify_j()),
               format);
}

}  // namespace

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

Command isogenous_command() {
  return {.name = "isogenous",
          .summary = "Say whether two curves over Q or a number field are isogenous over it",
          .examples = {"'[0,-1,1,0,0]' '[0,-1,1,-10,-20]'",
                       "--field i^2+1 '[i,1]' '[-i,1]' --limit 10^5 --format json"},
          .options = Options{{"FIRST", "CURVE", "[a1,a2,a3,a4,a6] or [a4,a6]", true},
                             {"SECOND", "CURVE", "Likewise", true}} +
                     reduction_options() + format_options(),
          .run = run_isogenous};
}

}  // namespace cmcrt
