// From the options of `cmcrt search` to a request.
#include <algorithm>

#include "api/check_request.h"
#include "common/text/message_text.h"
#include "search/scan/constructions.h"

namespace cmcrt {
namespace {

using Keywords = std::initializer_list<std::string_view>;

constexpr unsigned kUsualMinBits = 32;

/// Of the options that are not conditions, those that the family needs, and those that it may have.
void check_presence(const RequestOptions& asked, Keywords needed, Keywords optional) {
  const Message subject =
      asked.has("family") ? "{family} "_message + asked.family->name : "a search over one field";
  const Keywords always{"q", "family", "count"};
  for (const OptionRow& row : option_rows(RequestKind::kSearch)) {
    const auto is_among = [&](Keywords some) { return std::ranges::count(some, row.keyword) != 0; };
    const Message option = Message::option(row.keyword);
    if (is_among(needed) && !asked.has(row.keyword))
      throw OptionError(option + " is missing, which " + subject + " needs");
    if (asked.has(row.keyword) && !row.is_condition && !is_among(needed) && !is_among(optional) &&
        !is_among(always))
      throw OptionError(option + " does not go with " + subject);
  }
}

void take_range(const RequestOptions& asked, SearchRequest& request) {
  Scan& scan = request.scan;
  if (asked.has("q")) {
    check_presence(asked, {"max_D"}, {"min_D"});
    scan.q = asked.q.front();
  } else {
    check_presence(asked, {"max_D", "max_bits"}, {"min_D", "min_bits"});
    scan.min_bits = asked.has("min_bits") ? asked.min_bits : kUsualMinBits;
    scan.max_bits = asked.max_bits;
  }
  request.range = {std::max<uint64_t>(asked.min_D, 1), asked.max_D};
  validate(scan, request.range);
}

void take_construction(const RequestOptions& asked, SearchRequest& request) {
  const Family& family = *asked.family;
  if (family.construction == Construction::kCocksPinch) {
    check_presence(asked, {"embedding_degree", "subgroup", "D"}, {"seed"});
    request.embedding_degree = asked.embedding_degree;
    request.subgroup = asked.style.subgroups.front();
    request.D = asked.D.value();
  } else if (asked.x) {
    check_presence(asked, {"x"}, {});
    request.x = within_bits("{x}"_message, *asked.x, kMostSearchBits / family.q.degree());
  } else {
    check_presence(asked, {"bits"}, {"seed"});
    request.scan.min_bits = request.scan.max_bits = asked.bits;
  }
  request.seed = asked.seed;
  request.count = std::max<uint64_t>(request.count, 1);
  if (family.has_prime_order()
          ? request.scan.conditions.cofactor > 1
          : asked.has("cofactor") || asked.has("max_cofactor") || asked.has("cycle"))
    throw OptionError("{family} "_message + family.name + " fixes the cofactor itself");
  check_construction(request);
}

/// Hasse's bound, for all q of the sizes that are asked for.
void check_order_bounds(const Scan& scan) {
  if (scan.max_bits == 0) return;
  const Integer low = Integer(1) << (scan.min_bits - 1), high = Integer(1) << scan.max_bits;
  const Integer least = low + 1 - sqrt(4 * low), most = high + 1 + sqrt(4 * high);
  const OrderConditions& conditions = scan.conditions;
  if (conditions.min_order > most || (conditions.max_order != 0 && conditions.max_order < least)) {
    throw InputError("no order is within the bounds: for q of those sizes it is from " +
                     abbreviated(least) + " to " + abbreviated(most));
  }
}

}  // namespace

SearchRequest check_search(const RequestOptions& asked) {
  if (asked.has("q") == asked.has("family"))
    throw OptionError("give either a field with {q}, or a {family}"_message);
  const Family& family = *asked.family;
  SearchRequest request{{&family}, asked.count};
  Scan& scan = request.scan;
  scan.conditions = search_conditions(asked, !family.is_scanned() && !family.has_prime_order());
  family.is_scanned() ? take_range(asked, request) : take_construction(asked, request);
  check_order_bounds(scan);
  // A tiny q is an exception to every congruence.
  const bool may_be_tiny = scan.q == 0 && scan.min_bits != 0 && scan.min_bits < 32;
  if (const auto cause = may_be_tiny ? std::nullopt : why_no_order(scan.conditions, scan.q))
    throw OptionError(*cause);
  return request;
}

}  // namespace cmcrt
