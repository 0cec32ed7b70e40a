// cmcrt isogenous, and the method of cmcrt endomorphisms that works in the same way.
#include "cli/commands/reductions.h"

#include <algorithm>

#include "analysis/fields/isogeny_search.h"
#include "analysis/fields/reduction_tests.h"
#include "cli/commands/commands.h"
#include "cli/options/shared_options.h"
#include "common/classgroup/orders.h"
#include "common/text/number.h"

namespace cmcrt {
namespace {

// Curves that are not isogenous, and curves without CM, nearly always show it by this norm.
constexpr uint64_t kQuickLimit = 5000;

std::string prime_text(const NumberField& K, const DegreeOnePrime& prime) {
  std::string p = std::to_string(prime.p);
  if (K.degree() == 1) return p;
  return "(" + p + ", " + K.variable() + " - " + std::to_string(prime.root) + ")";
}

void add_witness(Answer& answer, const NumberField& K, const DegreeOnePrime& prime) {
  answer.add("witness_prime", std::to_string(prime.p));
  if (K.degree() > 1) answer.add("witness_root", std::to_string(prime.root));
}

Answer proved(const char* key, bool yes, const std::string& text) {
  Answer answer{text, {}};
  answer.add("result", std::string(yes ? "yes" : "no"));
  answer.add(key, yes);
  return answer;
}

/// `bound` is null, as no number of primes is known that would settle the question.
Answer with_reach(Answer answer, uint64_t checked) {
  answer.add("checked_up_to", std::to_string(checked));
  answer.add("bound", nullptr);
  return answer;
}

Answer chain_answer(const std::vector<uint32_t>& degrees) {
  Integer degree = 1;
  std::vector<std::string> steps;
  std::string product;
  for (const uint32_t ell : degrees) {
    degree *= ell;
    product += (product.empty() ? "" : " * ") + steps.emplace_back(std::to_string(ell));
  }
  Answer answer =
      proved("isogenous", true,
             degrees.empty() ? "isogenous: they are isomorphic over the field"
                             : "isogenous: an isogeny of degree " + product + " joins them");
  answer.add("degree", degree.get_str());
  answer.add("degrees", steps);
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
         {{"result", std::string("undecided")}}},
        limit);
  }
  const std::vector traces{std::to_string(first.trace(*witness)),
                           std::to_string(second.trace(*witness))};
  Answer answer = proved("isogenous", false,
                         "not isogenous: at the prime " + prime_text(K, *witness) +
                             " the traces are " + traces[0] + " and " + traces[1]);
  add_witness(answer, K, *witness);
  answer.add("traces", traces);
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
                         "no CM: the prime " + prime_text(K, found.ordinary) +
                             " allows only Q(sqrt(" + std::to_string(found.D_K) +
                             ")), which the trace " + std::to_string(E.trace(found.misfit)) +
                             " at the prime " + prime_text(K, found.misfit) + " does not fit");
  answer.add("ordinary_prime", std::to_string(found.ordinary.p));
  if (K.degree() > 1) answer.add("ordinary_root", std::to_string(found.ordinary.root));
  add_witness(answer, K, found.misfit);
  return answer;
}

}  // namespace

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

void add_field_of_definition(Answer& answer, const NumberField& K, int64_t D_K) {
  const bool defined = K.has_square_root(D_K);
  answer.text += defined ? "\nevery endomorphism is defined over the given field"
                         : "\nonly Z is defined over the given field; the rest needs sqrt(" +
                               std::to_string(D_K) + ")";
  answer.add("defined_over_field", defined);
}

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
  answer.add("field_discriminant", std::to_string(D_K));
  add_field_of_definition(answer, K, D_K);
  return with_reach(std::move(answer), quick);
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
