// Finds what a request leaves open: q for a given D, or both for a given order. Each search is
// bounded, and its outcome is a function of the request alone. The order of a search is frozen.
#pragma once

#include <functional>
#include <stop_token>

#include "search/order_conditions.h"

namespace cmcrt {

inline constexpr unsigned kMostSearchBits = 4096;  ///< The limit on a q that is searched for.

/// Exactly one of `order`, `bits` and `q` is not 0.
struct FieldSearch {
  Integer order;      ///< Find q, and D if the request has none.
  unsigned bits = 0;  ///< Find a q of this size for the request's D.
  uint64_t seed = 0;
  uint64_t limit = 0;  ///< On the candidates; 0 for the default.
  OrderConditions conditions;
  std::optional<Integer> trace{};  ///< With `bits`: the trace that the curve must have.
  Integer q{};                     ///< Find D by a scan, up to |D| = limit.

  bool operator==(const FieldSearch&) const = default;
};

using FieldTest = std::function<bool(const FieldRequest&)>;

/// Why no prime of search.bits bits can do, or nullopt if that is not seen at once.
std::optional<Message> why_no_field(int64_t D, const FieldSearch& search);

// Both throw Cancelled, and InputError when they give up.

/// A prime of search.bits bits, and a trace for D that meets the conditions and passes the test.
FieldRequest search_field(int64_t D, const FieldSearch& search, const FieldTest& suits,
                          const std::stop_token& stop);

struct OrderSolution {
  int64_t D = 0;
  FieldRequest field;
};

/// A prime field with an ordinary curve of search.order points that is not anomalous. D = 0 leaves
/// the discriminant open. `primes` are all those of the order.
OrderSolution search_order(int64_t D, const FieldSearch& search, const std::vector<Integer>& primes,
                           const std::stop_token& stop);

}  // namespace cmcrt
