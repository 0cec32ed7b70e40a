#include "api/spec_fields.h"

#include <algorithm>
#include <numeric>
#include <set>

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
    {"search_limit", &CurveSpec::search_limit, "--search-limit", "COUNT",
     "Give up a search after this many candidates, or for a given q past this |D|"},
    {"supersingular", &CurveSpec::supersingular, "--supersingular", "",
     "A supersingular curve: it has q + 1 points, or (r + 1)^2 for q = r^2"},
    {"model", &CurveSpec::model, "--model", "NAME",
     "weierstrass, montgomery or edwards (default: weierstrass)"},
    {"a", &CurveSpec::a, "-a", "A|small",
     "The coefficient a, such as -3, or -1 for an Edwards curve"},
    {"b", &CurveSpec::b, "-b", "B|small", "The coefficient b; for D = -3 it also picks the twist"},
    {"subgroup", &CurveSpec::subgroup, "--subgroup", "R",
     "The prime order of the generator (default: the largest prime that is known)", true},
    {"root", &CurveSpec::root, "--root", "least|all",
     "The least root j of H_D in a prime field, or each root"},
    {"effort", &CurveSpec::effort, "--effort", "0..4",
     "How hard to factor the orders (default: 1; 0 past 4,096 bits)"},
    {"algorithm", &CurveSpec::algorithm, "--algorithm", "1|2",
     "Sutherland's Algorithm 1 or 2 (default: 2)"},
    {"invariant", &CurveSpec::invariant, "--invariant", "NAME",
     "j, weber, or a level such as t71 (default: the cheapest)"},
    {"subgroup_order", &CurveSpec::subgroup_order, "--subgroup-order", "n",
     "The order of the subgroup G (default: the cheapest)"}};

constexpr SearchField kSearchFields[]{
    {"q", &SearchSpec::q, "-q", "Q", "Search over this prime field"},
    {"family", &SearchSpec::family, "--family", "NAME",
     "Or in mnt3, mnt4, mnt6, freeman, cocks-pinch, bn, bls12 or bls24"},
    {"min_discriminant", &SearchSpec::min_D, "--min-D", "A", "The least |D| (default: 3)"},
    {"max_discriminant", &SearchSpec::max_D, "--max-D", "B", "The greatest |D|, up to 10^15"},
    {"min_bits", &SearchSpec::min_bits, "--min-bits", "a",
     "For MNT and Freeman: the least size of q (default: 32)"},
    {"max_bits", &SearchSpec::max_bits, "--max-bits", "b", "The greatest size of q, up to 3,072"},
    {"count", &SearchSpec::count, "--count", "K",
     "Stop after K rows (default: all of a range, or 1)"},
    {"embedding_degree", &SearchSpec::embedding_degree, "--embedding-degree", "k",
     "For cocks-pinch: from 1 to 1,000"},
    {"subgroup", &SearchSpec::subgroup, "--subgroup", "R",
     "For cocks-pinch: a prime that is 1 mod k"},
    {"discriminant", &SearchSpec::D, "-D", "D", "For cocks-pinch: a square modulo R"},
    {"bits", &SearchSpec::bits, "--bits", "B", "For BN and BLS: the size of q"},
    {"seed", &SearchSpec::seed, "--seed", "S", "For those three: where to begin (default: 0)"},
    {"x", &SearchSpec::x, "-x", "X", "For BN and BLS: the parameter, in place of --bits"}};

/// The conditions on the order, which both kinds of spec have.
template <class Spec>
std::vector<FieldOf<Spec>> with_conditions(std::span<const FieldOf<Spec>> own) {
  std::vector<FieldOf<Spec>> fields(own.begin(), own.end());
  fields.insert(
      fields.end(),
      {{"cofactor", &Spec::cofactor, "--cofactor", "H",
        "The order must be H times a prime (default in a search for D or q: 1)"},
       {"max_cofactor", &Spec::max_cofactor, "--max-cofactor", "H", "Or at most H times a prime"},
       {"prime_twist", &Spec::prime_twist, "--prime-twist", "",
        "The twist must have a prime order"},
       {"twist_cofactor", &Spec::twist_cofactor, "--twist-cofactor", "H",
        "The twist's order must be H times a prime"},
       {"max_twist_cofactor", &Spec::max_twist_cofactor, "--max-twist-cofactor", "H",
        "Or at most H times a prime"},
       {"min_order", &Spec::min_order, "--min-order", "N", "The least order"},
       {"max_order", &Spec::max_order, "--max-order", "N", "The greatest order"},
       {"order_mod", &Spec::order_mod, "--order-mod", "M:R,R",
        "The order must be one of the R modulo M"},
       {"cycle", &Spec::cycle, "--cycle", "",
        "For a prime order, also the curve with q and the order swapped"}});
  return fields;
}

void read_order_mod(std::string text, OrderConditions& conditions) {
  const size_t colon = text.find(':');
  if (colon == std::string::npos)
    throw InputError("--order-mod must be a modulus, a colon and residues, such as 8:3,7");
  conditions.modulus =
      parse_count("the modulus of --order-mod", text.substr(0, colon), 2, uint64_t{1} << 63);
  std::ranges::replace(text, ',', Value::kListSeparator);
  std::set<uint64_t> residues;
  for (const std::string& item : list_items(text.substr(colon + 1)))
    residues.insert(residue(parse_number("a residue of --order-mod", item), conditions.modulus));
  conditions.residues.assign(residues.begin(), residues.end());
}

template <class Spec>
OrderConditions conditions_of(const Spec& spec, bool prime_by_default) {
  const auto cofactor = [](const char* name, const Value& text) -> uint32_t {
    return text ? parse_count(name, *text, 1, kMostCofactor) : 0;
  };
  const auto order = [](const char* name, const Value& text) {
    Integer n = text ? parse_bounded(name, *text, kMaxFieldBits + 1) : 0;
    if (text && n < 1) throw InputError(std::string(name) + " must be positive");
    return n;
  };
  OrderConditions conditions{cofactor("the cofactor", spec.cofactor),
                             cofactor("the twist's cofactor", spec.twist_cofactor),
                             spec.cycle.has_value(),
                             cofactor("--max-cofactor", spec.max_cofactor),
                             cofactor("--max-twist-cofactor", spec.max_twist_cofactor),
                             order("--min-order", spec.min_order),
                             order("--max-order", spec.max_order)};
  if (spec.order_mod) read_order_mod(*spec.order_mod, conditions);
  if (spec.cofactor && spec.max_cofactor)
    throw InputError("give --cofactor or --max-cofactor, not both");
  if (spec.max_twist_cofactor && (spec.prime_twist || spec.twist_cofactor))
    throw InputError("--max-twist-cofactor goes with no other condition on the twist");
  if (spec.cycle && conditions.cofactor + conditions.max_cofactor > 1)
    throw InputError("a cycle needs a prime order, so no cofactor");
  if (spec.prime_twist && conditions.twist_cofactor > 1)
    throw InputError("give --prime-twist or --twist-cofactor, not both");
  if ((prime_by_default || spec.cycle) && !spec.cofactor && !spec.max_cofactor)
    conditions.cofactor = 1;
  if (spec.prime_twist) conditions.twist_cofactor = 1;
  return conditions;
}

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

std::span<const SpecField> spec_fields() {
  static const std::vector<SpecField> fields = with_conditions<CurveSpec>(kFields);
  return fields;
}

std::span<const SearchField> search_fields() {
  static const std::vector<SearchField> fields = with_conditions<SearchSpec>(kSearchFields);
  return fields;
}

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
  if (spec.root && *spec.root != "least" && *spec.root != "all")
    throw InputError("--root must be least or all, not " + excerpt(*spec.root));
  if (spec.root) style.root = *spec.root == "all" ? Root::kAll : Root::kLeast;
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

bool asks_for_scan(const CurveSpec& spec) {
  const bool has_condition = spec.cofactor || spec.max_cofactor || spec.prime_twist ||
                             spec.twist_cofactor || spec.max_twist_cofactor || spec.min_order ||
                             spec.max_order || spec.order_mod || spec.cycle;
  return has_condition && spec.q && !spec.D && !spec.order && !spec.trace && !spec.supersingular &&
         !spec.bits;
}

OrderConditions read_conditions(const SearchSpec& spec, bool any_order) {
  OrderConditions conditions = conditions_of(spec, !any_order);
  conditions.partner_twist =
      conditions.cycle && conditions.twist_cofactor + conditions.max_twist_cofactor != 0;
  return conditions;
}

OrderConditions read_conditions(const CurveSpec& spec) {
  CurveSpec own = spec;
  if (spec.subgroup) own.cofactor = {};  // It may then have any size, and is only compared.
  OrderConditions conditions =
      conditions_of(own, (spec.bits && !spec.trace) || asks_for_scan(spec));
  if (asks_for_scan(spec)) {
    conditions.partner_twist =
        conditions.cycle && conditions.twist_cofactor + conditions.max_twist_cofactor != 0;
    return conditions;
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
  if (asks_for_scan(spec)) {
    search.q = parse_bounded("q", *spec.q, kMaxFieldBits);
    return search;
  }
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
