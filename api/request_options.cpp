#include "api/request_options.h"

#include <numeric>

#include "common/text/message_text.h"
#include "common/text/number.h"

namespace cmcrt {
namespace {

OrderConditions conditions_of(const RequestOptions& asked, bool has_cofactor,
                              bool prime_by_default) {
  OrderConditions conditions = asked.conditions;
  if (has_cofactor)
    conditions.cofactor = within("{cofactor}"_message, asked.cofactor, 1, kMostCofactor);
  if (has_cofactor && conditions.max_cofactor != 0)
    throw OptionError("give {cofactor} or {max_cofactor}, not both"_message);
  if (conditions.max_twist_cofactor != 0 && (asked.prime_twist || conditions.twist_cofactor != 0))
    throw OptionError("{max_twist_cofactor} goes with no other condition on the twist"_message);
  if (conditions.cycle && conditions.cofactor + conditions.max_cofactor > 1)
    throw InputError("a cycle needs a prime order, so no cofactor");
  if (asked.prime_twist && conditions.twist_cofactor > 1)
    throw OptionError("give {prime_twist} or {twist_cofactor}, not both"_message);
  if ((prime_by_default || conditions.cycle) && !has_cofactor && conditions.max_cofactor == 0)
    conditions.cofactor = 1;
  if (asked.prime_twist) conditions.twist_cofactor = 1;
  return conditions;
}

/// A scan for a cycle puts the twist's conditions on both curves.
OrderConditions for_scan(OrderConditions conditions) {
  conditions.partner_twist =
      conditions.cycle && conditions.twist_cofactor + conditions.max_twist_cofactor != 0;
  return conditions;
}

Integer order_to_search_for(const RequestOptions& asked) {
  Integer order = single_value(asked.order, "order").value_or(0);
  if (order < 2)
    throw InputError("no curve over a prime field above 3 has the order " + abbreviated(order));
  if (bit_length(order) <= kMostSearchBits) return order;
  throw OptionError("the order has " + std::to_string(bit_length(order)) +
                    " bits, past the limit of " + std::to_string(kMostSearchBits) +
                    " for a search; give {q}"_message);
}

std::vector<Integer> unless_zero(const Integer& value) {
  return value == 0 ? std::vector<Integer>() : std::vector{value};
}

RequestOptions own_options(const CurveRequest& request) {
  RequestOptions asked{.D = request.D, .style = request.style, .method = request.method};
  for (const auto& [q, trace] : request.fields) asked.q.push_back(q), asked.trace.push_back(trace);
  return asked;
}

RequestOptions own_options(const UnresolvedRequest& request) {
  const FieldSearch& search = request.search;
  return {.D = request.D,
          .q = unless_zero(search.q),
          .trace = unless_zero(search.trace.value_or(0)),
          .order = unless_zero(search.order),
          .bits = search.bits,
          .seed = search.seed,
          .search_limit = search.limit,
          .cofactor = search.conditions.cofactor,
          .conditions = search.conditions,
          .style = request.style,
          .method = request.method};
}

RequestOptions own_options(const SupersingularRequest& request) {
  return {.D = request.D,
          .q = {request.field.q},
          .trace = unless_zero(request.field.trace),
          .supersingular = true,
          .style = request.style,
          .method = {.algorithm = 0}};
}

RequestOptions own_options(const PolynomialRequest& request) {
  const Problem& problem = request.problem;
  return {
      .D = problem.D, .method = problem.method, .modulus = problem.modulus, .padic = request.padic};
}

RequestOptions own_options(const ClassGroupRequest& request) { return {.D = request.D}; }

RequestOptions own_options(const SearchRequest& request) {
  const Scan& scan = request.scan;
  const bool has_range = scan.family->is_scanned();
  return {.D = request.D != 0 ? std::optional(request.D) : std::nullopt,
          .q = unless_zero(scan.q),
          .bits = has_range ? 0 : scan.max_bits,
          .seed = request.seed,
          .cofactor = scan.conditions.cofactor,
          .conditions = scan.conditions,
          .style = {.subgroups = unless_zero(request.subgroup)},
          .family = scan.family,
          .min_D = request.range.first,
          .max_D = request.range.last,
          .count = request.count,
          .embedding_degree = request.embedding_degree,
          .min_bits = has_range ? scan.min_bits : 0,
          .max_bits = has_range ? scan.max_bits : 0,
          .x = request.x};
}

}  // namespace

RequestOptions options_of(const Request& request) {
  return std::visit([](const auto& own) { return own_options(own); }, request);
}

Request trusted_curve_request(const RequestOptions& asked) {
  if (asked.q.empty() || !asked.D) return unresolved_request(asked);
  if (asked.supersingular) {
    return SupersingularRequest{
        *asked.D, {asked.q.front(), single_value(asked.trace, "trace").value_or(0)}, asked.style};
  }
  if (asked.q.size() != asked.trace.size()) throw InputError("each q needs its trace");
  CurveRequest request{*asked.D, {}, asked.method, asked.style};
  for (size_t i = 0; i < asked.q.size(); ++i)
    request.fields.push_back({asked.q[i], asked.trace[i]});
  return request;
}

UnresolvedRequest unresolved_request(const RequestOptions& asked) {
  FieldSearch search{{}, asked.bits, asked.seed, asked.search_limit, curve_conditions(asked)};
  if (asked.asks_for_scan()) {
    search.q = asked.q.front();
  } else if (asked.bits == 0) {
    search.order = order_to_search_for(asked);
  } else if (const std::optional<Integer> trace = single_value(asked.trace, "trace")) {
    search.trace = within_bits("{trace}"_message, *trace, kMostSearchBits);
  }
  return {asked.D, std::move(search), asked.method, asked.style};
}

OrderConditions curve_conditions(const RequestOptions& asked) {
  // Beside a subgroup the cofactor is only compared.
  OrderConditions conditions =
      conditions_of(asked, asked.has("cofactor") && !asked.has("subgroup"),
                    (asked.bits != 0 && asked.trace.empty()) || asked.asks_for_scan());
  if (asked.asks_for_scan()) return for_scan(std::move(conditions));
  if (std::lcm<uint64_t, uint64_t>(conditions.cofactor, conditions.twist_cofactor) <= kMostCofactor)
    return conditions;
  throw InputError("the lcm of the two cofactors is past the limit of " +
                   std::to_string(kMostCofactor));
}

OrderConditions search_conditions(const RequestOptions& asked, bool any_order) {
  return for_scan(conditions_of(asked, asked.has("cofactor"), !any_order));
}

std::optional<Integer> single_value(const std::vector<Integer>& values, const char* keyword) {
  if (values.size() > 1)
    throw OptionError(Message::option(keyword) +
                      " has several values, which need a {q} for each"_message);
  return values.empty() ? std::nullopt : std::optional(values.front());
}

}  // namespace cmcrt
