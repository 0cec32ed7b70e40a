#include "common/isogeny/endomorphism_ring.h"

#include <algorithm>
#include <stdexcept>
#include <utility>
#include <vector>

#include "common/arith/partial_factors.h"
#include "common/arith/word.h"
#include "common/isogeny/isogeny_graph.h"
#include "common/isogeny/relations.h"
#include "common/work/request.h"

namespace cmcrt {
namespace {

/// One ell-volcano of positive depth, where the floor is the level with a single neighbour.
class BigVolcano {
 public:
  BigVolcano(uint32_t ell, const FiniteField& F, unsigned depth, const std::stop_token& stop)
      : graph_(ell, F, stop), F_(F), depth_(depth) {}

  /// Moves j up to the surface, and returns the number of levels that it rose.
  unsigned climb(Integer& j) const {
    if (has_extra_automorphisms(j, F_)) return 0;
    std::vector<Integer> around = graph_.neighbours(j);
    // Of any three neighbours one is below, and that way is the shortest to the floor.
    unsigned start = around.size() == 1 ? 0 : depth_;
    for (size_t i = 0; i < std::min<size_t>(3, around.size()); ++i) {
      start = steps_to_floor(j, around[i], start);
    }
    for (unsigned height = start; height < depth_; ++height) {
      const auto above = std::ranges::find_if(around, [&](const Integer& next) {
        return &next == &around.back() || steps_to_floor(j, next, height + 1) > height;
      });
      if (above == around.end()) throw std::logic_error("a volcano is not as deep as v says");
      const Integer previous = std::exchange(j, *above);
      if (height + 1 < depth_) around = graph_.onward(j, previous);
    }
    return depth_ - start;
  }

 private:
  /// The length of a path that begins with this edge and never turns back, or `most` if less.
  [[nodiscard]] unsigned steps_to_floor(Integer previous, Integer j, unsigned most) const {
    for (unsigned length = 1; length < most && !has_extra_automorphisms(j, F_); ++length) {
      const std::vector<Integer> next = graph_.onward(j, previous);
      if (next.empty()) return length;
      previous = std::exchange(j, next.front());
    }
    return most;
  }

  IsogenyGraph graph_;
  const FiniteField& F_;
  unsigned depth_;
};

/// Questions on the conductor u of a curve that lies on the surface of each small
/// volcano, so that u divides w, the rest of v.
struct LargeConductor {
  const Integer& j;
  const FiniteField& F;
  const FrobeniusOrder& order;
  const std::stop_token& stop;
  Integer w = without_volcano_primes(order.v);

  [[nodiscard]] bool within_limit(const Integer& m) const {
    return m * m * -order.D_K <= kMaxDiscriminant;
  }

  /// Whether u divides m. Requires m | w within the limit, and j other than 0 and 1728.
  [[nodiscard]] bool divides(const Integer& m) const {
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
  [[nodiscard]] std::vector<Integer> divisors(const std::vector<Integer>& primes) const {
    std::vector<Integer> found{1};
    for (const Integer& prime : primes) {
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

Integer without_volcano_primes(Integer n) {
  for (const uint32_t ell : primes_up_to(kLargestVolcanoPrime)) remove_factor(n, ell);
  return n;
}

FrobeniusOrder split_discriminant(int64_t D) {
  FrobeniusOrder order{D, 1};
  for (const auto& [ell, exponent] : factor(-D)) {
    for (unsigned i = conductor_valuation(D, ell); i > 0; --i) {
      order = {order.D_K / static_cast<int64_t>(ell * ell), order.v * ell};
    }
  }
  return order;
}

Conductor endomorphism_conductor(const Integer& j, const FiniteField& F,
                                 const FrobeniusOrder& order, const Integer& guess,
                                 const std::stop_token& stop) {
  Integer surface = j, small = 1;
  for (const uint32_t ell : primes_up_to(kLargestVolcanoPrime)) {
    Integer rest = order.v;
    const unsigned depth = remove_factor(rest, ell);
    if (depth == 0 || has_extra_automorphisms(surface, F)) continue;
    for (unsigned i = BigVolcano(ell, F, depth, stop).climb(surface); i > 0; --i) small *= ell;
  }
  if (has_extra_automorphisms(surface, F)) return {small};

  const LargeConductor u{surface, F, order, stop};
  const Integer first = without_volcano_primes(guess);
  if (u.divides(first)) return {small * u.from_multiple(first)};
  const PartialFactors factors = factor_partly(u.w);
  for (const Integer& m : u.divisors(factors.primes)) {
    if (first % m != 0 && u.divides(m)) return {small * m};
  }
  if (factors.primes.size() == 1 && factors.primes.front() == u.w) return {small * u.w};
  return {small, false, factors.rest};
}

}  // namespace cmcrt
