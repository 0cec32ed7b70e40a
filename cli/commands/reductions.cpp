// cmcrt isogenous, and the method of cmcrt endomorphisms that works in the same way.
#include "cli/commands/reductions.h"

#include <algorithm>

#include "analysis/fields/reduction_tests.h"
#include "cli/commands/commands.h"
#include "cli/options/shared_options.h"
#include "common/text/number.h"

namespace cmcrt {
namespace {

std::string prime_text(const NumberField& K, const DegreeOnePrime& prime) {
  std::string p = std::to_string(prime.p);
  if (K.degree() == 1) return p;
  return "(" + p + ", " + K.variable() + " - " + std::to_string(prime.root) + ")";
}

void add_witness(Answer& answer, const NumberField& K, const DegreeOnePrime& prime) {
  answer.add("witness_prime", std::to_string(prime.p));
  if (K.degree() > 1) answer.add("witness_root", std::to_string(prime.root));
}

/// For a search that met no witness, and would settle `claim` at the bound.
Answer agreement(Evidence evidence, const Integer& bound, uint64_t limit, const char* key,
                 const std::string& claim) {
  const bool settled = evidence == Evidence::kBoundReached;
  const std::string checked = settled ? bound.get_str() : std::to_string(limit);
  Answer answer;
  answer.text = settled ? claim + ", under GRH: the reductions agree up to the bound " + checked
                        : "no difference up to " + checked + "; \"" + claim +
                              "\" would follow under GRH from --limit " + bound.get_str();
  answer.add("result", std::string(settled ? "yes_under_grh" : "undecided"));
  if (settled) answer.add(key, true);
  answer.add("checked_up_to", checked);
  answer.add("bound", bound.get_str());
  return answer;
}

Answer proved(const char* key, bool yes, const std::string& text) {
  Answer answer{text, {}};
  answer.add("result", std::string(yes ? "yes" : "no"));
  answer.add(key, yes);
  return answer;
}

void run_isogenous(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const uint64_t limit = read_limit(arguments);
  const NumberField K = read_field(arguments);
  const FieldCurve first = parse_curve(K, "the first curve", arguments.given.at("FIRST"));
  const FieldCurve second = parse_curve(K, "the second curve", arguments.given.at("SECOND"));
  const Comparison found = compare_reductions(K, first, second, limit, stop);
  if (found.evidence != Evidence::kWitness) {
    return print_answer(agreement(found.evidence, found.bound, limit, "isogenous", "isogenous"),
                        format);
  }
  const std::vector traces{std::to_string(found.first_trace), std::to_string(found.second_trace)};
  Answer answer = proved("isogenous", false,
                         "not isogenous: at the prime " + prime_text(K, found.witness) +
                             " the traces are " + traces[0] + " and " + traces[1]);
  add_witness(answer, K, found.witness);
  answer.add("traces", traces);
  print_answer(answer, format);
}

Answer cm_test_answer(const NumberField& K, const CmFieldTest& found, uint64_t limit) {
  const std::string field = "Q(sqrt(" + std::to_string(found.D_K) + "))";
  if (found.evidence != Evidence::kWitness) {
    return agreement(found.evidence, found.bound, limit, "has_cm", "CM by an order of " + field);
  }
  Answer answer = proved("has_cm", false,
                         "no CM: the prime " + prime_text(K, found.ordinary) + " allows only " +
                             field + ", which the trace " + std::to_string(found.witness_trace) +
                             " at the prime " + prime_text(K, found.witness) + " does not fit");
  answer.add("ordinary_prime", std::to_string(found.ordinary.p));
  if (K.degree() > 1) answer.add("ordinary_root", std::to_string(found.ordinary.root));
  add_witness(answer, K, found.witness);
  return answer;
}

}  // namespace

Options reduction_options() {
  return {{"--field", "F", "An irreducible polynomial, for the field Q[x]/(F) (default: Q)"},
          {"--limit", "X", "Compare reductions at primes of norm up to X (default: 10^7)"}};
}

NumberField read_field(const Arguments& arguments) {
  return arguments.has("--field") ? NumberField(arguments.given.at("--field")) : NumberField();
}

uint64_t read_limit(const Arguments& arguments) {
  return parse_count("--limit", arguments.value("--limit").value_or("10^7"), 3, kMaxPrimeLimit);
}

void add_field_of_definition(Answer& answer, const NumberField& K, int64_t D_K) {
  const bool defined = K.has_square_root(D_K);
  answer.text += defined ? "\nevery endomorphism is defined over the given field"
                         : "\nonly Z is defined over the given field; the rest needs sqrt(" +
                               std::to_string(D_K) + ")";
  answer.add("defined_over_field", defined);
}

Answer cm_by_reductions(const NumberField& K, const FieldCurve& E, uint64_t limit,
                        const std::stop_token& stop) {
  if (!K.is_integral(E.j)) {
    return proved("has_cm", false, "no CM: j is not an algebraic integer");
  }
  int64_t D_K = E.j.empty() ? -3 : -4;
  Answer answer =
      proved("has_cm", true,
             E.j.empty() ? "CM by Q(sqrt(-3)), as j = 0" : "CM by Q(sqrt(-4)), as j = 1728");
  if (!E.j.empty() && E.j != NumberField::Number{1728}) {
    const CmFieldTest found = test_cm_field(K, E, limit, stop);
    if (found.D_K == 0) {
      const std::string checked = std::to_string(limit);
      return {"undecided: no reduction up to " + checked + " is ordinary; raise --limit",
              {{"result", std::string("undecided")}, {"checked_up_to", checked}}};
    }
    answer = cm_test_answer(K, found, limit);
    if (found.evidence == Evidence::kLimitReached) {
      answer.add("possible_field_discriminant", std::to_string(found.D_K));
    }
    if (found.evidence != Evidence::kBoundReached) return answer;
    D_K = found.D_K;
  }
  answer.add("field_discriminant", std::to_string(D_K));
  add_field_of_definition(answer, K, D_K);
  return answer;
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
