// Finds what a query leaves open: q for a given D, or both for a given order. Each search is
// bounded, and its outcome is a function of the query alone.
#pragma once

#include <stop_token>

#include "common/work/query.h"

namespace cmcrt {

// All throw Cancelled, and InputError when they give up.

/// The query with its search done, so that its request is whole. Requires a checked query.
Query resolve(Query query, const std::stop_token& stop = {});

/// A prime of search.bits bits, and a trace for D that meets the conditions.
FieldRequest search_field(int64_t D, const FieldSearch& search, const std::stop_token& stop);

struct OrderSolution {
  int64_t D = 0;
  FieldRequest field;
};

/// A prime field with an ordinary curve of search.order points that is not anomalous. D = 0 leaves
/// the discriminant open. `primes` are all those of the order.
OrderSolution search_order(int64_t D, const FieldSearch& search, const std::vector<Integer>& primes,
                           const std::stop_token& stop);

}  // namespace cmcrt
