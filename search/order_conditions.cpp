// With Frobenius 1 + u, the order, q and the twist's order are the norms of u, u + 1 and u + 2.
#include "search/order_conditions.h"

#include <algorithm>

#include "common/arith/big_field.h"
#include "common/arith/word.h"

namespace cmcrt {
namespace {

constexpr uint64_t kLargestSearchedModulus = 512;
constexpr uint32_t kLargestSuggestion = 64;

bool possible_at(uint64_t ell, const OrderConditions& conditions, int64_t D) {
  const uint32_t h = conditions.cofactor, twist_h = std::max(conditions.twist_cofactor, 1U);
  uint64_t m = ell;
  while (h % m == 0 || twist_h % m == 0) m *= ell;
  if (m > kLargestSearchedModulus) {
    return kronecker(D, ell) >= 0 ||
           (valuation(h, ell) % 2 == 0 && valuation(twist_h, ell) % 2 == 0);
  }
  const uint64_t odd = D & 1, c = signed_residue((static_cast<int64_t>(odd) - D) / 4, m);
  const auto has_share = [&](uint64_t x, uint64_t y, uint32_t cofactor) {
    const uint64_t norm = (x * x + odd * x * y + c * y * y) % m;
    return cofactor == 0 || (norm != 0 && valuation(norm, ell) == valuation(cofactor, ell));
  };
  for (uint64_t y = 0; y < m; ++y) {
    for (uint64_t x = 0; x < m; ++x) {
      if (has_share(x, y, h) && has_share(x + 1, y, 1) &&
          has_share(x + 2, y, conditions.twist_cofactor))
        return true;
    }
  }
  return false;
}

std::string order_words(uint32_t cofactor) {
  return cofactor == 1 ? "a prime order"
                       : "an order of " + std::to_string(cofactor) + " times a prime";
}

}  // namespace

bool has_cofactor(const Integer& n, uint32_t cofactor) {
  return cofactor == 0 || (residue(n, cofactor) == 0 && is_probable_prime(n / cofactor));
}

bool meets(const OrderConditions& conditions, const FieldRequest& field) {
  const Integer order = field.q + 1 - field.trace;
  return (!conditions.cycle || order > 3) && has_cofactor(order, conditions.cofactor) &&
         has_cofactor(order + 2 * field.trace, conditions.twist_cofactor);
}

void hint_cofactors(const OrderConditions& conditions, CurveStyle& style) {
  for (const uint32_t cofactor : {conditions.cofactor, conditions.twist_cofactor}) {
    if (cofactor > 1) style.add_factor(cofactor);
  }
}

std::string describe(const OrderConditions& conditions) {
  std::string text = conditions.cofactor == 0 ? "" : order_words(conditions.cofactor);
  if (conditions.cycle) text += " above 3";
  if (conditions.twist_cofactor == 0) return text;
  return text + (text.empty() ? "" : " and ") + "a twist with " +
         order_words(conditions.twist_cofactor);
}

uint64_t obstacle(const OrderConditions& conditions, int64_t D) {
  CMCRT_REQUIRE(conditions.cofactor != 0);
  const uint64_t primes =
      uint64_t{6} * conditions.cofactor * std::max(conditions.twist_cofactor, 1U);
  for (const auto& [ell, exponent] : factor(primes)) {
    if (!possible_at(ell, conditions, D)) return ell;
  }
  return 0;
}

std::string why_never_met(const OrderConditions& conditions, int64_t D) {
  const uint64_t ell = obstacle(conditions, D);
  CMCRT_REQUIRE(ell != 0);
  std::string cause = "no curve with CM by D = " + std::to_string(D) + " has " +
                      describe(conditions) +
                      ": the norm equation rules that out modulo a power of " + std::to_string(ell);
  const bool twist_at_fault = obstacle({conditions.cofactor}, D) == 0;
  for (uint32_t h = 1; h <= kLargestSuggestion; ++h) {
    if (obstacle(twist_at_fault ? OrderConditions{conditions.cofactor, h} : OrderConditions{h},
                 D) != 0)
      continue;
    return cause + "; the least possible " + (twist_at_fault ? "--twist-cofactor" : "--cofactor") +
           " is " + std::to_string(h);
  }
  return cause;
}

}  // namespace cmcrt
