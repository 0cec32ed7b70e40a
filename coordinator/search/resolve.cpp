#include <algorithm>

#include "common/arith/factoring.h"
#include "common/curve/order_conditions.h"
#include "common/error.h"
#include "common/input/check_query.h"
#include "coordinator/search/search.h"

namespace cmcrt {
namespace {

std::vector<Integer> primes_of_order(const Integer& order, const CurveStyle& style,
                                     const std::stop_token& stop) {
  // Either default takes about a second when it finds nothing.
  const unsigned effort = std::max(style.effort.value_or(0), bit_length(order) <= 800 ? 3U : 2U);
  const Factors factors = factor_with_effort(order, effort, style.factors, stop);
  if (factors.rest != 1) {
    throw InputError("the search needs the primes of the order, and a composite factor of " +
                     std::to_string(bit_length(factors.rest)) +
                     " bits did not split; give them with --factors" +
                     (effort < kMostEffort ? ", or try --effort 4" : ""));
  }
  std::vector<Integer> primes(factors.primes.size());
  std::ranges::transform(factors.primes, primes.begin(),
                         [](const auto& power) { return power.first; });
  return primes;
}

}  // namespace

Query resolve(Query query, const std::stop_token& stop) {
  if (!query.search) return query;
  const FieldSearch search = *std::move(query.search);
  query.search.reset();
  Request& request = query.request;
  hint_cofactors(search.conditions, query.style);
  OrderSolution found{request.D, {}};
  if (search.bits != 0) {
    found.field = search_field(request.D, search, stop);
  } else {
    const std::vector<Integer> primes = primes_of_order(search.order, query.style, stop);
    found = search_order(request.D, search, primes, stop);
    query.style.factors = primes;
    if (search.conditions.twist_cofactor > 1)
      query.style.add_factor(search.conditions.twist_cofactor);
  }
  request.D = found.D;
  request.q = found.field.q;
  request.trace = found.field.trace;
  if (search.conditions.cycle) request.more = {cycle_partner(found.field)};
  check_invariant(request);
  check_style(query);
  return query;
}

}  // namespace cmcrt
