#include "api/spec_fields.h"

#include <algorithm>
#include <numeric>

#include "common/arith/factoring.h"
#include "common/error.h"
#include "common/text/message_text.h"
#include "common/text/number.h"

namespace cmcrt {
namespace {

constexpr size_t kMostListItems = 1024;
constexpr int64_t kLargestA = 1'000'000'000;

constexpr SpecField kFields[]{
    {"discriminant", &CurveSpec::D, "-D", "D",
     "The discriminant: negative, 0 or 1 mod 4, with |D| <= 10^17"},
    {"q", &CurveSpec::q, "-q", "Q",
     "The field size: a prime above 3, or a power of one; may be repeated", true},
    {"trace", &CurveSpec::trace, "--trace", "T",
     "The trace of Frobenius, for each q (default: the least T > 0)", true},
    {"order", &CurveSpec::order, "--order", "N",
     "The number of points, for each q; D and q may then be left out", true},
    {"factors", &CurveSpec::factors, "--factors", "LIST",
     "Known factors of the order, such as 2^2*3*1009", true},
    {"bits", &CurveSpec::bits, "--bits", "B", "Search for a prime q of this size, with -D"},
    {"seed", &CurveSpec::seed, "--seed", "S", "Where that search begins, below 2^64 (default: 0)"},
    {"cofactor", &CurveSpec::cofactor, "--cofactor", "H",
     "The order must be H times a prime (default with --bits and no trace: 1)"},
    {"prime_twist", &CurveSpec::prime_twist, "--prime-twist", "",
     "The twist must have a prime order"},
    {"twist_cofactor", &CurveSpec::twist_cofactor, "--twist-cofactor", "H",
     "The twist's order must be H times a prime"},
    {"search_limit", &CurveSpec::search_limit, "--search-limit", "COUNT",
     "Give up a search after this many candidates"},
    {"cycle", &CurveSpec::cycle, "--cycle", "",
     "For a prime order, also the curve with q and the order swapped"},
    {"supersingular", &CurveSpec::supersingular, "--supersingular", "",
     "A supersingular curve: it has q + 1 points, or (r + 1)^2 for q = r^2"},
    {"model", &CurveSpec::model, "--model", "NAME",
     "weierstrass, montgomery or edwards (default: weierstrass)"},
    {"a", &CurveSpec::a, "-a", "A|small",
     "The coefficient a, such as -3, or -1 for an Edwards curve"},
    {"b", &CurveSpec::b, "-b", "B|small", "The coefficient b; for D = -3 it also picks the twist"},
    {"subgroup", &CurveSpec::subgroup, "--subgroup", "R",
     "The prime order of the generator (default: the largest prime that is known)", true},
    {"effort", &CurveSpec::effort, "--effort", "0..4",
     "How hard to factor the orders (default: 1; 0 past 4,096 bits)"},
    {"algorithm", &CurveSpec::algorithm, "--algorithm", "1|2",
     "Sutherland's Algorithm 1 or 2 (default: 2)"},
    {"invariant", &CurveSpec::invariant, "--invariant", "NAME",
     "j, weber, or a level such as t71 (default: the cheapest)"},
    {"subgroup_order", &CurveSpec::subgroup_order, "--subgroup-order", "n",
     "The order of the subgroup G (default: the cheapest)"}};

/// Makes a list of a product such as 2^2*3*(2^127-1). A sum, such as 3*2^5+1, stays one number.
std::string product_as_list(std::string text) {
  std::vector<size_t> signs;
  int depth = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    depth += text[i] == '(' ? 1 : text[i] == ')' ? -1 : 0;
    if (depth != 0) continue;
    if (text[i] == '+' || text[i] == '-') return text;
    if (text[i] != '*') continue;
    text[i + 1] == '*' ? void(++i) : signs.push_back(i);
  }
  for (const size_t i : signs) text[i] = Value::kListSeparator;
  return text;
}

void read_factors(Value text, CurveStyle& style) {
  if (text && text->size() > kMaxNumberText) throw InputError("the list of factors is too long");
  if (text) std::ranges::replace(*text, ',', Value::kListSeparator);
  size_t bits = 0;
  for (const std::string& product : list_items(text)) {
    for (const std::string& item : list_items(product_as_list(product))) {
      const Integer value = parse_number("a factor", item);
      style.add_factor(value);
      if (value < 1) throw InputError("a factor must be positive, not " + abbreviated(value));
      if ((bits += bit_length(value)) > 2 * kMaxFieldBits || style.factors.size() > kMostListItems)
        throw InputError("the factors are too many or too large");
    }
  }
}

Model read_model(const std::string& name) {
  for (size_t i = 0; i < kModelNames.size(); ++i) {
    if (name == kModelNames[i]) return static_cast<Model>(i);
  }
  throw InputError("unknown model " + excerpt(name) +
                   "; the choices are weierstrass, montgomery, edwards");
}

}  // namespace

std::span<const SpecField> spec_fields() { return kFields; }

std::vector<std::string> list_items(const Value& text) {
  std::vector<std::string> items;
  for (size_t start = 0; text && start <= text->size();) {
    if (items.size() == kMostListItems) throw InputError("a list has too many values");
    const size_t end = std::min(text->find(Value::kListSeparator, start), text->size());
    items.push_back(text->substr(start, end - start));
    start = end + 1;
  }
  return items;
}

int64_t read_discriminant(const Value& text, const NoteTaker& note) {
  if (!text) throw InputError("D is missing: give it with -D");
  const Integer value = parse_number("D", *text);
  if (value == 0) throw InputError("D must be negative, not 0");
  if (abs(value) > kMaxDiscriminant) {
    throw InputError("D = " + abbreviated(value) + " is past the limit |D| <= 10^17");
  }
  const int64_t D = -std::abs(value.get_si());
  if ((D & 3) > 1) {
    throw InputError("D = " + std::to_string(D) + " is not a discriminant, as it is not 0 or 1 " +
                     "mod 4; did you mean " + std::to_string(4 * D) + "?");
  }
  if (value > 0 && note) note("D must be negative: using D = " + std::to_string(D));
  return D;
}

Method read_method(const Value& algorithm, const Value& invariant, const Value& subgroup_order) {
  Method method;
  if (algorithm) method.algorithm = parse_count("the algorithm", *algorithm, 1, 2);
  if (invariant && *invariant != "best") method.invariant = parse_invariant(*invariant);
  // Every h(D) within the limit on D is below 2^32.
  if (subgroup_order)
    method.subgroup_order = parse_count("the subgroup order", *subgroup_order, 1, UINT32_MAX);
  return method;
}

CurveStyle read_style(const CurveSpec& spec) {
  CurveStyle style;
  if (spec.model) style.model = read_model(*spec.model);
  if (spec.effort) style.effort = parse_count("the effort", *spec.effort, 0, kMostEffort);
  read_factors(spec.factors, style);
  style.small_a = spec.a == "small";
  if (spec.a && style.model == Model::kMontgomery) {
    throw InputError(
        "-a is for the Weierstrass and Edwards models: j fixes a Montgomery curve's A");
  }
  if (spec.a && !style.small_a) {
    const Integer a = parse_number("a", *spec.a);
    if (abs(a) > kLargestA)
      throw InputError("a = " + abbreviated(a) + " is past the limit |a| <= 10^9");
    style.a = a.get_si();
  }
  style.small_b = spec.b == "small";
  if (spec.b && !style.small_b) style.b = parse_bounded("b", *spec.b, kMaxFieldBits);
  if (spec.b && style.model != Model::kWeierstrass)
    throw InputError("-b is for the Weierstrass model");
  if (spec.a && spec.b && (style.small_a || style.small_b))
    throw InputError("-a and -b go together only as numbers: rescaling can choose one of them");
  for (const std::string& item : list_items(spec.subgroup)) {
    if (style.subgroups.size() == kMostFields) throw InputError("--subgroup has too many values");
    if (style.subgroups.emplace_back(parse_bounded("--subgroup", item, kMaxFieldBits + 1)) < 2)
      throw InputError("--subgroup must be prime, and " + abbreviated(style.subgroups.back()) +
                       " is not");
  }
  if (spec.subgroup && style.effort == 0U)
    throw InputError("--subgroup needs a generator, and --effort 0 has none");
  return style;
}

OrderConditions read_conditions(const CurveSpec& spec) {
  OrderConditions conditions{(spec.bits && !spec.trace) || spec.cycle ? 1U : 0U,
                             spec.prime_twist ? 1U : 0U, spec.cycle.has_value()};
  if (spec.cofactor)
    conditions.cofactor = parse_count("the cofactor", *spec.cofactor, 1, kMostCofactor);
  if (spec.twist_cofactor) {
    conditions.twist_cofactor =
        parse_count("the twist's cofactor", *spec.twist_cofactor, 1, kMostCofactor);
  }
  if (spec.cycle && conditions.cofactor != 1)
    throw InputError("a cycle needs a prime order, so no cofactor");
  if (spec.prime_twist && conditions.twist_cofactor != 1) {
    throw InputError("give --prime-twist or --twist-cofactor, not both");
  }
  if (std::lcm<uint64_t, uint64_t>(conditions.cofactor, conditions.twist_cofactor) >
      kMostCofactor) {
    throw InputError("the lcm of the two cofactors is past the limit of " +
                     std::to_string(kMostCofactor));
  }
  return conditions;
}

FieldSearch read_search(const CurveSpec& spec) {
  FieldSearch search;
  search.conditions = read_conditions(spec);
  if (spec.seed) search.seed = parse_count("the seed", *spec.seed, 0, UINT64_MAX);
  if (spec.search_limit)
    search.limit = parse_count("the search limit", *spec.search_limit, 1, INT64_MAX);
  if (spec.bits) {
    search.bits = parse_count("the number of bits", *spec.bits, 3, kMostSearchBits);
    if (spec.trace) search.trace = parse_bounded("the trace", *spec.trace, kMostSearchBits);
    return search;
  }
  search.order = parse_number("the order", spec.order.value_or(""));
  if (search.order < 2) {
    throw InputError("no curve over a prime field above 3 has the order " +
                     abbreviated(search.order));
  }
  if (bit_length(search.order) > kMostSearchBits) {
    throw InputError("the order has " + std::to_string(bit_length(search.order)) +
                     " bits, past the limit of " + std::to_string(kMostSearchBits) +
                     " for a search; give -q");
  }
  return search;
}

}  // namespace cmcrt
