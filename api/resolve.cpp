#include <algorithm>

#include "api/check_request.h"
#include "common/arith/factoring.h"

namespace cmcrt {
namespace {

std::vector<Integer> primes_of_order(const Integer& order, const CurveStyle& style,
                                     const std::stop_token& stop) {
  // Either default takes about a second when it finds nothing.
  const unsigned effort = std::max(style.effort.value_or(0), bit_length(order) <= 800 ? 3U : 2U);
  const Factors factors = factor_with_effort(order, effort, style.factors, stop);
  if (factors.rest != 1) {
    throw OptionError("the search needs the primes of the order, and a composite factor of " +
                      std::to_string(bit_length(factors.rest)) +
                      " bits did not split; give them with {factors}"_message +
                      (effort < kMostEffort ? ", or try {effort} 4"_message : ""));
  }
  std::vector<Integer> primes(factors.primes.size());
  std::ranges::transform(factors.primes, primes.begin(),
                         [](const auto& power) { return power.first; });
  return primes;
}

}  // namespace

SearchRequest search_for_discriminant(const FieldSearch& search) {
  constexpr uint64_t kUsualLimit = 1'000'000'000'000;  // Some hours on one core.
  return {{.q = search.q, .conditions = search.conditions},
          1,
          {3, search.limit != 0 ? search.limit : kUsualLimit}};
}

CurveRequest resolve(const UnresolvedRequest& request,
                     const std::function<SearchResult(const SearchRequest&)>& first_row,
                     const std::stop_token& stop) {
  const FieldSearch& search = request.search;
  CurveStyle style = request.style;
  hint_cofactors(search.conditions, style);
  OrderSolution found;
  if (search.q != 0) {
    const SearchResult result = first_row(search_for_discriminant(search));
    if (result.rows.empty()) {
      throw OptionError(
          "no curve over F_q with |D| <= " + std::to_string(result.complete_to) + " has " +
          describe(search.conditions) +
          (4 * search.q > result.complete_to ? "; {search_limit} raises that bound"_message : ""));
    }
    const SearchRow& row = result.rows.front();
    found = {row.D, {row.q, row.trace}};
    if (row.cofactor() > 1) style.add_factor(row.cofactor());
  } else if (search.bits != 0) {
    const int64_t D = request.D.value();
    found = {D, search_field(D, search, std::bind_front(suits_style, style, D), stop)};
  } else {
    style.factors = primes_of_order(search.order, style, stop);
    found = search_order(request.D.value_or(0), search, style.factors, stop);
    if (search.conditions.twist_cofactor > 1) style.add_factor(search.conditions.twist_cofactor);
  }
  std::vector fields{found.field};
  if (search.conditions.cycle) fields.push_back(cycle_partner(found.field));
  check_invariant(request.method, found.D);
  check_style(style, found.D, fields);
  return {found.D, std::move(fields), request.method, std::move(style)};
}

}  // namespace cmcrt
