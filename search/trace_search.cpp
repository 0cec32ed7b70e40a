#include "search/trace_search.h"

#include <numeric>

#include "common/arith/big_field.h"
#include "common/text/message.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

/// Below this size, q or the prime part of an order could be one of the small primes themselves.
constexpr unsigned kLeastBitsForCongruences = 40;

/// The v >= 1 that give q its number of bits: `count` of them from `least`.
struct Range {
  Integer least, count;
};

Range range_of_v(int64_t D, const FieldSearch& search) {
  const Integer square = search.trace.value() * search.trace.value();
  const Integer top = (Integer(4) << search.bits) - 1 - square,
                bottom = (Integer(2) << search.bits) - square;
  const Integer least = bottom > 0 ? Integer(sqrt((bottom - 1) / -D) + 1) : Integer(1);
  return {least, top > 0 ? Integer(sqrt(top / -D) + 1 - least) : Integer(0)};
}

/// Whether some v makes q, and the orders over their cofactors, whole and prime to 6.
bool has_fitting_class(int64_t D, const Integer& trace, const OrderConditions& conditions) {
  const uint64_t m =
      24 * std::lcm<uint64_t, uint64_t>(std::max(conditions.cofactor, 1U),
                                        std::max(conditions.twist_cofactor, 1U));  // < 2^21.
  const uint64_t t = residue(trace, m) + m, minus_D = signed_residue(-D, m);
  for (uint64_t v = 0; v < m; ++v) {
    const auto fits = [&](uint64_t x, uint64_t cofactor) {
      const uint64_t fourfold = (x * x + v * v * minus_D) % m;
      return cofactor == 0 ||
             (fourfold % (4 * cofactor) == 0 && std::gcd(fourfold / (4 * cofactor), 6U) == 1);
    };
    if (fits(t, 1) && fits(t - 2, conditions.cofactor) && fits(t + 2, conditions.twist_cofactor))
      return true;
  }
  return false;
}

std::string wanted(const FieldSearch& search) {
  const std::string conditions = describe(search.conditions);
  return "prime of " + std::to_string(search.bits) + " bits with the trace " +
         abbreviated(search.trace.value()) + (conditions.empty() ? "" : " and " + conditions);
}

}  // namespace

Integer random_below(SeededRandom& random, const Integer& bound) {
  Integer x;
  for (size_t bits = 0; bits < bit_length(bound) + 64; bits += 64) x = (x << 64) + random.next();
  return x % bound;
}

std::optional<Message> why_no_field_has_trace(int64_t D, const FieldSearch& search) {
  const Integer& t = search.trace.value();
  if (t == 0) return "a curve with trace 0 is supersingular; see {supersingular}"_message;
  const std::string none = "for D = " + std::to_string(D) + " there is no " + wanted(search);
  if (range_of_v(D, search).count <= 0)
    return none + ": 4q = t^2 - v^2 D has no solution of that size";
  if (search.bits < kLeastBitsForCongruences) return std::nullopt;
  // 4q, 4N and 4N' are x^2 - v^2 D at x = t, t - 2 and t + 2.
  const auto always_splits = [&](const Integer& x, uint32_t cofactor) {
    return cofactor != 0 && (x == 0 || 4 * Integer(cofactor) % gcd(x, Integer(D)) != 0);
  };
  if (always_splits(t, 1) || always_splits(t - 2, search.conditions.cofactor) ||
      always_splits(t + 2, search.conditions.twist_cofactor) ||
      !has_fitting_class(D, t, search.conditions))
    return none + ": the norm equation rules that out";
  return std::nullopt;
}

FieldRequest search_field_with_trace(int64_t D, const FieldSearch& search, uint64_t limit,
                                     const FieldTest& suits, const std::stop_token& stop) {
  const Integer& t = search.trace.value();
  const auto [least, count] = range_of_v(D, search);
  CMCRT_REQUIRE(count > 0);
  SeededRandom random(search.seed);
  const Integer first = random_below(random, count);
  for (uint64_t tried = 0; tried < limit; ++tried) {
    throw_if_stopped(stop);
    if (tried == count)
      throw InputError("for D = " + std::to_string(D) + " there is no " + wanted(search));
    const Integer v = least + (first + tried) % count, fourfold = t * t - v * v * D;
    if (FieldRequest field{fourfold / 4, t}; residue(fourfold, 4) == 0 &&
                                             is_probable_prime(field.q) &&
                                             meets(search.conditions, field) && suits(field))
      return field;
  }
  throw OptionError("gave up after " + std::to_string(limit) + " candidates: none is a " +
                    wanted(search) + "; try another {seed} or a higher {search_limit}"_message);
}

}  // namespace cmcrt
