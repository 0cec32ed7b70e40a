#include "common/input/query_text.h"

#include <algorithm>
#include <numeric>

#include "common/arith/factoring.h"
#include "common/error.h"
#include "common/input/message_text.h"
#include "common/input/number.h"

namespace cmcrt {
namespace {

constexpr size_t kMostListItems = 1024;
constexpr int64_t kLargestA = 1'000'000'000;

constexpr QueryField kFields[]{
    {"discriminant", &QueryText::D, "-D", "D",
     "The discriminant: negative, 0 or 1 mod 4, with |D| <= 10^17"},
    {"q", &QueryText::q, "-q", "Q",
     "The field size: a prime above 3, or a power of one; may be repeated", true},
    {"trace", &QueryText::trace, "--trace", "T",
     "The trace of Frobenius, for each q (default: the least T > 0)", true},
    {"order", &QueryText::order, "--order", "N",
     "The number of points, for each q; D and q may then be left out", true},
    {"factors", &QueryText::factors, "--factors", "LIST",
     "Known factors of the order, such as 2^2*3*1009", true},
    {"bits", &QueryText::bits, "--bits", "B", "Search for a prime q of this size, with -D"},
    {"seed", &QueryText::seed, "--seed", "S", "Where that search begins, below 2^64 (default: 0)"},
    {"cofactor", &QueryText::cofactor, "--cofactor", "H",
     "The order must be H times a prime (default with --bits: 1)"},
    {"prime_twist", &QueryText::prime_twist, "--prime-twist", "",
     "The twist must have a prime order"},
    {"twist_cofactor", &QueryText::twist_cofactor, "--twist-cofactor", "H",
     "The twist's order must be H times a prime"},
    {"search_limit", &QueryText::search_limit, "--search-limit", "COUNT",
     "Give up a search after this many candidates"},
    {"cycle", &QueryText::cycle, "--cycle", "",
     "For a prime order, also the curve with q and the order swapped"},
    {"supersingular", &QueryText::supersingular, "--supersingular", "",
     "A curve with q + 1 points, for a prime q"},
    {"model", &QueryText::model, "--model", "NAME",
     "weierstrass, montgomery or edwards (default: weierstrass)"},
    {"a", &QueryText::a, "-a", "A|small",
     "The coefficient a, such as -3, or -1 for an Edwards curve"},
    {"effort", &QueryText::effort, "--effort", "0..4",
     "How hard to factor the orders (default: 1; 0 past 4,096 bits)"},
    {"algorithm", &QueryText::algorithm, "--algorithm", "1|2",
     "Sutherland's Algorithm 1 or 2 (default: 2)"},
    {"invariant", &QueryText::invariant, "--invariant", "NAME",
     "j, weber, or a level such as t71 (default: the cheapest)"},
    {"subgroup_order", &QueryText::subgroup_order, "--subgroup-order", "n",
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
  for (const size_t i : signs) text[i] = kListSeparator;
  return text;
}

void read_factors(std::optional<std::string> text, CurveStyle& style) {
  if (text && text->size() > kMaxNumberText) throw InputError("the list of factors is too long");
  if (text) std::ranges::replace(*text, ',', kListSeparator);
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

void append_item(std::optional<std::string>& list, const Integer& value) {
  list = (list ? *list + kListSeparator : "") + value.get_str();
}

std::optional<std::string> unless_zero(const Integer& value) {
  return value == 0 ? std::nullopt : std::optional(value.get_str());
}

}  // namespace

std::span<const QueryField> query_fields() { return kFields; }

std::vector<std::string> list_items(const std::optional<std::string>& text) {
  std::vector<std::string> items;
  for (size_t start = 0; text && start <= text->size();) {
    if (items.size() == kMostListItems) throw InputError("a list has too many values");
    const size_t end = std::min(text->find(kListSeparator, start), text->size());
    items.push_back(text->substr(start, end - start));
    start = end + 1;
  }
  return items;
}

CurveStyle read_style(const QueryText& text) {
  CurveStyle style;
  if (text.model) style.model = read_model(*text.model);
  if (text.effort) style.effort = parse_count("the effort", *text.effort, 0, kMostEffort);
  read_factors(text.factors, style);
  style.small_a = text.a == "small";
  if (text.a && style.model == Model::kMontgomery) {
    throw InputError(
        "-a is for the Weierstrass and Edwards models: j fixes a Montgomery curve's A");
  }
  if (text.a && !style.small_a) {
    const Integer a = parse_number("a", *text.a);
    if (abs(a) > kLargestA)
      throw InputError("a = " + abbreviated(a) + " is past the limit |a| <= 10^9");
    style.a = a.get_si();
  }
  return style;
}

OrderConditions read_conditions(const QueryText& text) {
  OrderConditions conditions{text.bits || text.cycle ? 1U : 0U, text.prime_twist ? 1U : 0U,
                             text.cycle.has_value()};
  if (text.cofactor)
    conditions.cofactor = parse_count("the cofactor", *text.cofactor, 1, kMostCofactor);
  if (text.twist_cofactor) {
    conditions.twist_cofactor =
        parse_count("the twist's cofactor", *text.twist_cofactor, 1, kMostCofactor);
  }
  if (text.cycle && conditions.cofactor != 1)
    throw InputError("a cycle needs a prime order, so no cofactor");
  if (text.prime_twist && conditions.twist_cofactor != 1) {
    throw InputError("give --prime-twist or --twist-cofactor, not both");
  }
  if (std::lcm<uint64_t, uint64_t>(conditions.cofactor, conditions.twist_cofactor) >
      kMostCofactor) {
    throw InputError("the lcm of the two cofactors is past the limit of " +
                     std::to_string(kMostCofactor));
  }
  return conditions;
}

FieldSearch read_search(const QueryText& text) {
  FieldSearch search;
  search.conditions = read_conditions(text);
  if (text.seed) search.seed = parse_count("the seed", *text.seed, 0, UINT64_MAX);
  if (text.search_limit)
    search.limit = parse_count("the search limit", *text.search_limit, 1, INT64_MAX);
  if (text.bits) {
    search.bits = parse_count("the number of bits", *text.bits, 3, kMostSearchBits);
    return search;
  }
  search.order = parse_number("the order", text.order.value_or(""));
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

QueryText to_text(const Query& query) {
  const auto& [request, search, supersingular, style, class_group] = query;
  QueryText text;
  text.D = unless_zero(request.D);
  if (search) {
    text.order = unless_zero(search->order);
    text.bits = unless_zero(search->bits);
    text.seed = unless_zero(search->seed);
    text.search_limit = unless_zero(search->limit);
    text.cofactor = unless_zero(search->conditions.cofactor);
    text.twist_cofactor = unless_zero(search->conditions.twist_cofactor);
    if (search->conditions.cycle) text.cycle = "";
  } else {
    for (const auto& [q, trace] : request.fields()) {
      append_item(text.q, q);
      if (!supersingular) append_item(text.trace, trace);
    }
  }
  if (supersingular) {
    text.supersingular = "";
  } else {
    text.algorithm = std::to_string(request.algorithm);
    if (request.invariant) text.invariant = to_string(*request.invariant);
    text.subgroup_order = unless_zero(request.subgroup_order.value_or(0));
  }
  if (style.model != Model::kWeierstrass)
    text.model = kModelNames.at(static_cast<size_t>(style.model));
  if (style.a || style.small_a) text.a = style.a ? std::to_string(*style.a) : "small";
  if (style.effort) text.effort = std::to_string(*style.effort);
  for (const Integer& factor : style.factors) append_item(text.factors, factor);
  return text;
}

Query from_text(const QueryText& text) {
  Query query{read_method(text), {}, text.supersingular.has_value(), read_style(text)};
  Request& request = query.request;
  std::vector<std::string> notes;
  if (text.D) request.D = read_discriminant(*text.D, notes);
  if (!text.q) {
    query.search = read_search(text);
    return query;
  }
  if (query.supersingular) {
    request = {request.D, parse_number("q", *text.q), 0, 1, kJ, {}, Goal::kClassPolynomial};
    return query;
  }
  const std::vector<std::string> sizes = list_items(text.q), traces = list_items(text.trace);
  if (sizes.size() != traces.size()) throw InputError("each q needs its trace");
  request.q = parse_number("q", sizes[0]);
  request.trace = parse_number("the trace", traces[0]);
  for (size_t i = 1; i < sizes.size(); ++i) {
    request.more.push_back({parse_number("q", sizes[i]), parse_number("the trace", traces[i])});
  }
  return query;
}

}  // namespace cmcrt
