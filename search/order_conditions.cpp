// With Frobenius 1 + u, the order, q and the twist's order are the norms of u, u + 1 and u + 2.
#include "search/order_conditions.h"

#include <algorithm>
#include <set>

#include "common/arith/big_field.h"
#include "common/arith/word.h"
#include "common/text/message_text.h"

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
  const auto has_valuation = [&](uint64_t x, uint64_t y, uint32_t cofactor) {
    const uint64_t norm = (x * x + odd * x * y + c * y * y) % m;
    return cofactor == 0 || (norm != 0 && valuation(norm, ell) == valuation(cofactor, ell));
  };
  for (uint64_t y = 0; y < m; ++y) {
    for (uint64_t x = 0; x < m; ++x) {
      if (has_valuation(x, y, h) && has_valuation(x + 1, y, 1) &&
          has_valuation(x + 2, y, conditions.twist_cofactor))
        return true;
    }
  }
  return false;
}

std::string order_words(uint32_t exact, uint32_t most) {
  if (exact == 1 || most == 1) return "a prime order";
  return std::string("an order of ") + (most != 0 ? "at most " : "") +
         std::to_string(exact + most) + " times a prime";
}

/// Whether a large number with this residue, modulo a high power of ell, can have such a cofactor.
bool fits_at(const Integer& ell, Integer n, uint32_t exact, uint32_t most) {
  if (exact + most == 0) return true;
  if (n == 0) return false;
  const unsigned exponent = remove_factor(n, ell);
  return exact != 0 ? exponent == valuation(exact, ell.get_ui())
                    : integer_power(ell, exponent) <= most;
}

/// Each condition keeps the order in a residue class, or out of a smaller one within it. So if some
/// order meets them all, one does near the centre of the smallest class.
bool has_order_at(uint64_t ell, const OrderConditions& conditions, uint64_t remainder,
                  const Integer& q) {
  const auto depth = [&](uint64_t n) { return n == 0 ? 0 : valuation(n, ell); };
  const Integer sum = q != 0 ? Integer(2 * q + 2) : Integer(0),
                step = integer_power(ell, depth(conditions.modulus));
  for (const auto& [centre, exponent] :
       {std::pair<Integer, unsigned>{0, depth(conditions.cofactor)},
        {sum, depth(conditions.twist_cofactor)},
        {remainder, depth(conditions.modulus)}}) {
    for (unsigned i = 0; i < 64; ++i) {
      const Integer N = centre + i * integer_power(ell, exponent);
      if ((N - remainder) % step != 0 ||
          !fits_at(ell, N, conditions.cofactor, conditions.max_cofactor))
        continue;
      // Over any field, the two orders are both even or both odd.
      const auto twist_fits = [&](const Integer& n) {
        return fits_at(ell, n, conditions.twist_cofactor, conditions.max_twist_cofactor);
      };
      if (q == 0 ? ell != 2 || conditions.twist_cofactor + conditions.max_twist_cofactor == 0 ||
                       (residue(N, 2) == 0
                            ? !excludes(conditions.twist_cofactor, conditions.max_twist_cofactor, 2)
                            : twist_fits(1))
                 : twist_fits(sum - N) && (!conditions.partner_twist || twist_fits(2 * N + 2 - q)))
        return true;
    }
  }
  return false;
}

}  // namespace

bool has_small_factor(const Integer& n) {
  // Products of the primes up to 191, each below 2^64.
  static const std::vector<uint64_t> products = [] {
    std::vector<uint64_t> found{2};
    for (const uint32_t ell : primes_up_to(191)) {
      if (Uint128{found.back()} * ell >> 64 != 0) found.push_back(1);
      if (ell != 2) found.back() *= ell;
    }
    return found;
  }();
  return n > 191 && std::ranges::any_of(products, [&](uint64_t product) {
           return mpz_gcd_ui(nullptr, n.get_mpz_t(), product) != 1;
         });
}

uint32_t cofactor_of(const Integer& n, uint32_t exact, uint32_t most) {
  if (most == 0)
    return exact == 0 ? 1 : residue(n, exact) == 0 && is_probable_prime(n / exact) ? exact : 0;
  if (n < 2) return 0;
  Integer h = 1, rest = n;
  if (n.fits_ulong_p()) {
    h = n / factor(n.get_ui()).back().first;
    return h <= most ? h.get_ui() : 0;
  }
  static const std::vector<uint32_t> primes = primes_up_to(kMostCofactor);
  for (auto ell = primes.begin(); ell != primes.end() && h * *ell <= most; ++ell) {
    for (; residue(rest, *ell) == 0; rest /= *ell) h *= *ell;
  }
  return h <= most && is_probable_prime(rest) ? h.get_ui() : 0;
}

bool meets(const OrderConditions& conditions, const FieldRequest& field) {
  const Integer order = field.order();
  const auto as_twist = [&](const Integer& n) {
    return cofactor_of(n, conditions.twist_cofactor, conditions.max_twist_cofactor) != 0;
  };
  return (!conditions.cycle || order > 3) && order >= conditions.min_order &&
         (conditions.max_order == 0 || order <= conditions.max_order) &&
         (conditions.modulus == 0 ||
          std::ranges::binary_search(conditions.residues, residue(order, conditions.modulus))) &&
         cofactor_of(order, conditions.cofactor, conditions.max_cofactor) != 0 &&
         as_twist(order + 2 * field.trace) &&
         (!conditions.partner_twist || as_twist(2 * order + 2 - field.q));
}

bool excludes(uint32_t exact, uint32_t most, uint32_t prime) {
  return exact != 0 ? exact % prime != 0 : most != 0 && most < prime;
}

std::optional<Message> why_no_order(const OrderConditions& conditions, const Integer& q) {
  const std::string none =
      std::string("no curve ") + (q != 0 ? "over F_q " : "") + "has " + describe(conditions);
  if (conditions.max_order != 0 && conditions.min_order > conditions.max_order)
    return "{min_order} is above {max_order}"_message;
  if (const Integer reach = sqrt(4 * q);
      q != 0 && (conditions.min_order > q + 1 + reach ||
                 (conditions.max_order != 0 && conditions.max_order < q + 1 - reach)))
    return none + ": by Hasse's bound its order is from " + abbreviated(q + 1 - reach) + " to " +
           abbreviated(q + 1 + reach);
  if (q != 0 && bit_length(q) <= kMostBitsOfExceptions) return std::nullopt;
  std::set<uint64_t> primes{2, 3};
  for (const uint64_t n :
       {uint64_t{conditions.cofactor}, uint64_t{conditions.twist_cofactor}, conditions.modulus}) {
    for (const auto& [ell, exponent] : factor(std::max<uint64_t>(n, 1))) primes.insert(ell);
  }
  uint64_t obstacle = 0;
  for (const uint64_t remainder :
       conditions.modulus != 0 ? conditions.residues : std::vector<uint64_t>{0}) {
    const auto failed = std::ranges::find_if(
        primes, [&](uint64_t ell) { return !has_order_at(ell, conditions, remainder, q); });
    if (failed == primes.end()) return std::nullopt;
    obstacle = *failed;
  }
  return none + ": congruences rule that out modulo a power of " + std::to_string(obstacle);
}

void hint_cofactors(const OrderConditions& conditions, CurveStyle& style) {
  for (const uint32_t cofactor : {conditions.cofactor, conditions.twist_cofactor}) {
    if (cofactor > 1) style.add_factor(cofactor);
  }
}

std::string describe(const OrderConditions& conditions) {
  std::string text;
  const auto add = [&](const std::string& words) { text += (text.empty() ? "" : " and ") + words; };
  if (conditions.cofactor + conditions.max_cofactor != 0)
    add(order_words(conditions.cofactor, conditions.max_cofactor));
  if (conditions.cycle) text += " above 3";
  if (conditions.twist_cofactor + conditions.max_twist_cofactor != 0) {
    add("a twist with " + order_words(conditions.twist_cofactor, conditions.max_twist_cofactor) +
        (conditions.partner_twist ? ", as its partner has" : ""));
  }
  if (conditions.min_order != 0 || conditions.max_order != 0) add("an order within the bounds");
  if (conditions.modulus != 0) add("a given residue modulo " + std::to_string(conditions.modulus));
  return text;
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

Message why_never_met(const OrderConditions& conditions, int64_t D) {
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
    return cause + "; the least possible " +
           (twist_at_fault ? "{twist_cofactor}"_message : "{cofactor}"_message) + " is " +
           std::to_string(h);
  }
  return cause;
}

}  // namespace cmcrt
