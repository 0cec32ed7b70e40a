// The options of a request as typed values: each is within its own limits, and none has been
// checked against another. option_table.h reads and writes them, and check_request.h makes a
// Request.
#pragma once

#include <set>

#include "api/request.h"

namespace cmcrt {

/// A number is 0, and a list empty, if its option is not given.
struct RequestOptions {
  std::optional<int64_t> D{};
  std::vector<Integer> q{}, trace{}, order{};
  unsigned bits = 0;
  uint64_t seed = 0, search_limit = 0;
  bool supersingular = false, prime_twist = false;
  Integer cofactor{};            ///< Beside a subgroup it may have any size.
  OrderConditions conditions{};  ///< Less those last two.
  CurveStyle style{};
  Method method{};

  // Of a search.
  const Family* family = families().data();
  uint64_t min_D = 0, max_D = 0, count = 0, embedding_degree = 0;
  unsigned min_bits = 0, max_bits = 0;
  std::optional<Integer> x{};

  // Of a polynomial.
  std::optional<Integer> modulus{};
  bool padic = false;

  std::set<std::string, std::less<>> given{};  ///< The keywords.
  bool has_condition = false;                  ///< Whether one of them is on the order.
  std::vector<std::string> notes{};            ///< What was assumed in reading them.

  [[nodiscard]] bool has(std::string_view keyword) const { return given.contains(keyword); }
  /// Whether a curve's D is left to a scan: there is q and a condition, and no D or order.
  [[nodiscard]] bool asks_for_scan() const {
    return has_condition && !q.empty() && !D && order.empty() && trace.empty() && !supersingular &&
           bits == 0;
  }
};

/// The options that ask for it, with all that was derived filled in. `given` is left empty.
RequestOptions options_of(const Request& request);

// These check the options' form and not the mathematics, and throw InputError.

/// The inverse of options_of, for a request for curves.
Request trusted_curve_request(const RequestOptions& asked);
UnresolvedRequest unresolved_request(const RequestOptions& asked);

OrderConditions curve_conditions(const RequestOptions& asked);
/// The order is prime unless a condition says otherwise, or `any_order` is set.
OrderConditions search_conditions(const RequestOptions& asked, bool any_order);

/// The value of an option that may be repeated, where a request has room for one.
std::optional<Integer> single_value(const std::vector<Integer>& values, const char* keyword);

}  // namespace cmcrt
