#include "api/option_table.h"

#include "api/joined.h"
#include "common/arith/factoring.h"

namespace cmcrt {
namespace {

using Asked = RequestOptions;
using Conditions = OrderConditions;
using C = CurveSpec;
using S = SearchSpec;
using P = PolynomialSpec;

constexpr uint64_t kMostConstructedDegree = 1000;

std::vector<OptionRow> all_rows() {
  // clang-format off
  std::vector<OptionRow> rows{
      {"D", {&C::D, &P::D}, "D", "The discriminant: negative, 0 or 1 mod 4, with |D| <= 10^17",
       discriminant_codec()},
      {"q", &C::q, "Q", "The field size: a prime above 3, or a power of one; may be repeated",
       list_codec(&Asked::q, kMostFields, kMaxFieldBits)},
      {"trace", &C::trace, "T", "The trace of Frobenius, for each q (default: the least T > 0)",
       list_codec(&Asked::trace, kMostFields, kMaxNumberBits)},
      {"order", &C::order, "N", "The number of points, for each q; D and q may then be left out",
       list_codec(&Asked::order, kMostFields, kMaxNumberBits)},
      {"factors", &C::factors, "LIST", "Known factors of the order, such as 2^2*3*1009",
       factors_codec()},
      {"bits", &C::bits, "B", "Search for a prime q of this size, with -D",
       count_codec(&Asked::bits, 3, kMostSearchBits)},
      {"seed", &C::seed, "S", "Where that search begins, below 2^64 (default: 0)",
       count_codec(&Asked::seed, 0, UINT64_MAX)},
      {"search_limit", &C::search_limit, "COUNT",
       "Give up a search after this many candidates, or for a given q past this |D|",
       count_codec(&Asked::search_limit, 1, INT64_MAX)},
      {"supersingular", &C::supersingular, "",
       "A supersingular curve: it has q + 1 points, or (r + 1)^2 for q = r^2",
       flag_codec(&Asked::supersingular)},
      {"model", &C::model, "NAME", "weierstrass, montgomery or edwards (default: weierstrass)",
       choice_codec(&CurveStyle::model, {kModelNames.begin(), kModelNames.end()})},
      {"a", &C::a, "A|small", "The coefficient a, such as -3, or -1 for an Edwards curve",
       or_small(&CurveStyle::small_a, coefficient_a_codec())},
      {"b", &C::b, "B|small", "The coefficient b; for D = -3 it also picks the twist",
       or_small(&CurveStyle::small_b, number_codec(&CurveStyle::b, kMaxFieldBits))},
      {"subgroup", &C::subgroup, "R",
       "The prime order of the generator (default: the largest prime that is known)",
       list_codec(&CurveStyle::subgroups, kMostFields, kMaxFieldBits + 1)},
      {"root", &C::root, "least|all", "The least root j of H_D in a prime field, or each root",
       choice_codec(&CurveStyle::root, {"", "least", "all"})},
      {"effort", &C::effort, "0..4", "How hard to factor the orders (default: 1; 0 past 4,096 bits)",
       count_codec(&CurveStyle::effort, 0, kMostEffort)},
      {"algorithm", &C::algorithm, "1|2", "Sutherland's Algorithm 1 or 2 (default: 2)",
       count_codec(&Method::algorithm, 1, 2)},
      {"invariant", &C::invariant, "NAME", "j, weber, or a level such as t71 (default: the cheapest)",
       invariant_codec({})},

      {"mod", &P::mod, "M", "Any modulus from 2 up, of at most 65,536 bits (default: over Z)",
       number_codec(&Asked::modulus, kMaxFieldBits)},
      {"invariant", &P::invariant, "NAME", "j, weber, a level such as t71, or best (default: j)",
       invariant_codec("best")},
      {"method", &P::method, "NAME", "crt, or padic for |D| <= 10^8 (default: crt)",
       choice_codec(&Asked::padic, {"crt", "padic"})},
      // Every h(D) within the limit on D is below 2^32.
      {"class_subgroup_order", {&C::class_subgroup_order, &P::class_subgroup_order}, "n",
       "The order of the subgroup G of the class group (default: the cheapest)",
       count_codec(&Method::class_subgroup_order, 1, UINT32_MAX),
       "subgroup_order", {&C::subgroup_order, &P::subgroup_order}},

      {"q", &S::q, "Q", "Search over this prime field", list_codec(&Asked::q, 1, kMaxNumberBits)},
      {"family", &S::family, "NAME", "Or in one of " + joined(families(), ", ", &Family::name),
       family_codec()},
      {"min_D", &S::min_D, "A", "The least |D| (default: 3)", size_of_D_codec(&Asked::min_D)},
      {"max_D", &S::max_D, "B", "The greatest |D|, up to 10^15", size_of_D_codec(&Asked::max_D)},
      {"min_bits", &S::min_bits, "a", "For MNT and Freeman: the least size of q (default: 32)",
       count_codec(&Asked::min_bits, 1, UINT32_MAX)},
      {"max_bits", &S::max_bits, "b", "The greatest size of q, up to 3,072",
       count_codec(&Asked::max_bits, 1, UINT32_MAX)},
      {"count", &S::count, "K", "Stop after K rows (default: all of a range, or 1)",
       count_codec(&Asked::count, 1, kMostRows)},
      {"embedding_degree", &S::embedding_degree, "k", "For cocks-pinch: from 1 to 1,000",
       count_codec(&Asked::embedding_degree, 1, kMostConstructedDegree)},
      {"subgroup", &S::subgroup, "R", "For cocks-pinch: a prime that is 1 mod k",
       list_codec(&CurveStyle::subgroups, 1, kMostSearchBits / 2)},
      {"D", &S::D, "D", "For cocks-pinch: a square modulo R", discriminant_codec()},
      {"bits", &S::bits, "B", "For BN and BLS: the size of q",
       count_codec(&Asked::bits, 3, kMostSearchBits)},
      {"seed", &S::seed, "S", "For those three: where to begin (default: 0)",
       count_codec(&Asked::seed, 0, UINT64_MAX)},
      {"x", &S::x, "X", "For BN and BLS: the parameter, in place of --bits",
       number_codec(&Asked::x, kMaxNumberBits)}};

  const std::vector<OptionRow> conditions{
      {"cofactor", {&C::cofactor, &S::cofactor}, "H",
       "The order must be H times a prime (default in a search for D or q: 1)",
       number_codec(&Asked::cofactor, kMaxNumberBits)},
      {"max_cofactor", {&C::max_cofactor, &S::max_cofactor}, "H", "Or at most H times a prime",
       count_codec(&Conditions::max_cofactor, 1, kMostCofactor)},
      {"prime_twist", {&C::prime_twist, &S::prime_twist}, "", "The twist must have a prime order",
       flag_codec(&Asked::prime_twist)},
      {"twist_cofactor", {&C::twist_cofactor, &S::twist_cofactor}, "H",
       "The twist's order must be H times a prime",
       count_codec(&Conditions::twist_cofactor, 1, kMostCofactor)},
      {"max_twist_cofactor", {&C::max_twist_cofactor, &S::max_twist_cofactor}, "H",
       "Or at most H times a prime", count_codec(&Conditions::max_twist_cofactor, 1, kMostCofactor)},
      {"min_order", {&C::min_order, &S::min_order}, "N", "The least order",
       order_codec(&Conditions::min_order)},
      {"max_order", {&C::max_order, &S::max_order}, "N", "The greatest order",
       order_codec(&Conditions::max_order)},
      {"order_mod", {&C::order_mod, &S::order_mod}, "M:R,R", "The order must be one of the R modulo M",
       congruence_codec(&Conditions::modulus, &Conditions::residues)},
      {"cycle", {&C::cycle, &S::cycle}, "",
       "For a prime order, also the curve with q and the order swapped",
       flag_codec(&Conditions::cycle)}};
  // clang-format on
  for (const OptionRow& row : conditions) rows.emplace_back(row).is_condition = true;
  return rows;
}

template <class Spec>
std::span<const OptionRow> rows_of_spec() {
  // Never destroyed, as a host may exit while a call runs on another thread.
  static const auto& rows = *[] {
    auto* const own = new std::vector(all_rows());
    std::erase_if(*own, [](const OptionRow& row) { return row.members.in<Spec>() == nullptr; });
    return own;
  }();
  return rows;
}

}  // namespace

std::span<const OptionRow> option_rows(RequestKind kind) {
  if (kind <= RequestKind::kPlan) return rows_of_spec<CurveSpec>();
  if (kind == RequestKind::kSearch) return rows_of_spec<SearchSpec>();
  const std::span<const OptionRow> rows = rows_of_spec<PolynomialSpec>();
  return kind == RequestKind::kClassGroup ? rows.first(1) : rows;
}

std::string field_name(const std::string& keyword) {
  if (keyword.ends_with('D')) return keyword.substr(0, keyword.size() - 1) + "discriminant";
  return keyword == "mod" ? "modulus" : keyword;
}

OptionTexts collect_texts(RequestKind kind,
                          const std::function<Value(const std::string& keyword)>& text_of) {
  OptionTexts texts;
  for (const OptionRow& row : option_rows(kind)) {
    if (const Value text = text_of(row.keyword)) texts[row.keyword] = *text;
    const Value former = row.former_keyword.empty() ? Value() : text_of(row.former_keyword);
    if (former && !texts.emplace(row.keyword, *former).second) {
      throw OptionError(Message::option(row.former_keyword) + " is the former name of " +
                        Message::option(row.keyword) + "; give only one");
    }
  }
  return texts;
}

RequestOptions read_options(RequestKind kind, const OptionTexts& texts) {
  RequestOptions asked;
  for (const OptionRow& row : option_rows(kind)) {
    const auto text = texts.find(row.keyword);
    if (text == texts.end()) continue;
    row.codec.read(Message::option(row.keyword), text->second, asked);
    asked.given.insert(row.keyword);
    asked.has_condition |= row.is_condition;
  }
  return asked;
}

}  // namespace cmcrt
