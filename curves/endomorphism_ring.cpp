#include "curves/endomorphism_ring.h"

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "common/arith/factoring.h"
#include "common/arith/word.h"
#include "common/limits.h"
#include "common/modular/isogeny_graph.h"
#include "curves/relations.h"

namespace cmcrt {
namespace {

/// Requires n != 0.
Integer without_volcano_primes(Integer n) {
  for (const uint32_t ell : primes_up_to(kLargestVolcanoPrime)) remove_factor(n, ell);
  return n;
}

/// Questions on the conductor u of a curve that lies on the surface of each small
/// volcano, so that u divides w, the rest of v.
struct LargeConductor {
  const Integer& j;
  const FiniteField& F;
  const QuadraticOrder& order;
  const std::stop_token& stop;
  Integer w = without_volcano_primes(order.v);

  [[nodiscard]] bool within_limit(const Integer& m) const {
    return m * m * -order.D_K <= kMaxDiscriminant;
  }

  /// Whether u divides m. Requires m | w within the limit, and j other than 0 and 1728.
  [[nodiscard]] bool divides(const Integer& m) const {
    CMCRT_REQUIRE(w % m == 0 && !has_extra_automorphisms(j, F));
    if (m == w) return true;
    if (m == 1 && order.D_K >= -4) return false;
    ClassGroup group(order.D_K * m.get_si() * m.get_si(), stop);
    const Integer discriminant = order.v * order.v * order.D_K;
    // A cycle shows that u divides the conductor of one of the generators, so each of those may
    // share no more than m with w. Further primes give further relations.
    const auto tells_only_m = [&](const Integer& conductor) { return m % gcd(conductor, w) == 0; };
    const size_t least = walking_prime_count(group.order());
    for (std::vector<uint32_t> primes; primes.size() < least + 12;) {
      primes.push_back(
          next_walking_prime(primes.empty() ? 0 : primes.back(), discriminant, F.size()));
      if (primes.size() < least) continue;
      for (const Relation& relation : short_relations(group, primes)) {
        if (std::ranges::all_of(generator_conductors(relation, order.D_K), tells_only_m)) {
          return find_cycle(relation, j, F, stop).has_value();
        }
      }
    }
    throw std::logic_error("no relation tells the orders apart");
  }

  /// u, given a multiple m within the limit.
  [[nodiscard]] Integer from_multiple(Integer m) const {
    for (const auto& [prime, exponent] : factor(m.get_ui())) {
      while (m % prime == 0 && divides(m / prime)) m /= prime;
    }
    return m;
  }

  /// The divisors of w that these primes make within the limit, increasing.
  [[nodiscard]] std::vector<Integer> divisors(const Factors& factors) const {
    std::vector<Integer> found{1};
    for (const auto& [prime, exponent] : factors.primes) {
      for (size_t i = 0; i < found.size(); ++i) {
        const Integer m = found[i] * prime;
        if (w % m == 0 && within_limit(m)) found.push_back(m);
      }
    }
    std::ranges::sort(found);
    return found;
  }
};

}  // namespace

Conductor endomorphism_conductor(const Integer& j, const FiniteField& F,
                                 const QuadraticOrder& order, const Integer& guess,
                                 const std::stop_token& stop) {
  CMCRT_REQUIRE(F.characteristic() > 3 && order.v % guess == 0);
  Integer surface = j, small = 1;
  for (const uint32_t ell : primes_up_to(kLargestVolcanoPrime)) {
    Integer rest = order.v;
    const unsigned depth = remove_factor(rest, ell);
    if (depth == 0 || has_extra_automorphisms(surface, F)) continue;
    const auto height = IsogenyGraph(ell, F, stop).move_to_height(surface, depth, depth);
    if (!height) throw std::logic_error("a volcano is not as deep as v says");
    small *= integer_power(ell, depth - *height);
  }
  if (has_extra_automorphisms(surface, F)) return {small};

  const LargeConductor u{surface, F, order, stop};
  const Integer first = without_volcano_primes(guess);
  if (u.divides(first)) return {small * u.from_multiple(first)};
  const Factors factors = factor_with_effort(u.w, 2);
  for (const Integer& m : u.divisors(factors)) {
    if (first % m != 0 && u.divides(m)) return {small * m};
  }
  if (factors.primes.size() == 1 && factors.primes.front().first == u.w) return {small * u.w};
  return {small, false, factors.rest};
}

}  // namespace cmcrt
