#include "coordinator/choice/presentation.h"

#include <algorithm>
#include <deque>
#include <numeric>
#include <utility>

#include "common/arith/word.h"

namespace cmcrt {
namespace {

/// How many of the least primes are tried as the first generators.
constexpr size_t kLeadingCandidates = 6;

class Search {
 public:
  Search(const GaloisGroup& galois, const PresentationRules& rules)
      : galois_(galois), group_(galois.group()), rules_(rules) {}

  std::vector<Presentation> run() && {
    if (group_.order() == 1) return {Presentation{}};
    for (size_t i = 0; i < kLeadingCandidates && candidate(i) != nullptr; ++i) {
      const Generator& first = *candidate(i);
      add_plain_walk(first);
      for (size_t j = 0; j < i; ++j) add_grids(*candidate(j), first);
    }
    if (rules_.subgroup_order) add_plain_walk_through(*rules_.subgroup_order);
    std::ranges::stable_sort(found_, {}, &Presentation::seconds);
    return std::move(found_);
  }

 private:
  /// The i-th usable prime whose class is not trivial.
  const Generator* candidate(size_t i) {
    for (; candidates_.size() <= i && next_prime_ <= kMaxGenerator; ++next_prime_) {
      if (!is_prime(next_prime_) || !rules_.allows(next_prime_)) continue;
      const auto element = galois_.prime_element(next_prime_);
      if (element && !is_zero(*element)) candidates_.push_back({next_prime_, *element, 0});
    }
    return i < candidates_.size() ? &candidates_[i] : nullptr;
  }

  [[nodiscard]] bool is_zero(const Element& x) const { return group_.code(x) == 0; }
  [[nodiscard]] bool kills(int64_t k, const Generator& g) const {
    return is_zero(group_.multiple(g.element, k));
  }

  /// Whether the two modular polynomials share exactly one simple root.
  [[nodiscard]] bool compatible(const Generator& f, const Generator& g) const {
    const int64_t D = galois_.discriminant();
    if (D % f.ell == 0 || D % g.ell == 0) return true;
    const Element square = group_.multiple(f.element, 2);
    return square != group_.multiple(g.element, 2) && square != group_.multiple(g.element, -2);
  }

  /// Adds the least primes that enlarge the span, until it is the group.
  bool complete(std::vector<Generator>& generators, bool for_grid) {
    std::vector<Element> elements;
    elements.reserve(generators.size());
    for (const Generator& generator : generators) elements.push_back(generator.element);
    uint64_t span = group_.span_order(elements);
    for (size_t i = 0; span < group_.order(); ++i) {
      if (candidate(i) == nullptr) return false;
      Generator next = *candidate(i);
      elements.push_back(next.element);
      next.steps = group_.span_order(elements) / span;
      const auto suits = [&](const Generator& g) { return compatible(g, next); };
      const bool orientable = kills(2, next) || !kills(2 * int64_t{next.steps}, next);
      if (next.steps == 1 ||
          (for_grid && !(orientable && std::ranges::all_of(generators, suits)))) {
        elements.pop_back();
        continue;
      }
      span *= next.steps;
      generators.push_back(std::move(next));
    }
    return true;
  }

  void add_plain_walk(Generator first) {
    first.steps = group_.span_order({&first.element, 1});
    std::vector<Generator> generators{std::move(first)};
    if (complete(generators, false))
      found_.push_back({generators, {}, rules_.seconds(generators, {})});
  }

  /// A walk with a subgroup of order n in the form (9): its spans divide n, until n divides one.
  void add_plain_walk_through(uint64_t n) {
    std::vector<Generator> generators;
    std::vector<Element> elements;
    uint64_t span = 1;
    for (size_t i = 0; span % n != 0; ++i) {
      if (candidate(i) == nullptr) return;
      Generator next = *candidate(i);
      elements.push_back(next.element);
      const uint64_t larger = group_.span_order(elements);
      if (larger == span || (n % larger != 0 && larger % n != 0)) {
        elements.pop_back();
        continue;
      }
      next.steps = larger / std::exchange(span, larger);
      generators.push_back(std::move(next));
    }
    if (complete(generators, false))
      found_.push_back({generators, {}, rules_.seconds(generators, {})});
  }

  void add_grids(const Generator& f, const Generator& g) {
    if (kills(2, f) || kills(2, g) || !compatible(f, g)) return;
    std::vector<Generator> generators{f, g};
    if (!complete(generators, true)) return;
    add_best_tile(generators);
    std::swap(generators[0], generators[1]);
    add_best_tile(generators);
  }

  /// The short relations are those that Euclid's algorithm meets between (n, 0) and (c, r).
  void add_best_tile(std::vector<Generator> generators) {
    auto [before, relation] = relation_basis(group_, generators[0].element, generators[1].element);
    generators[0].steps = before.x;
    generators[1].steps = relation.y;
    const int64_t area = before.x * relation.y;
    Presentation best;
    bool invert = false;
    while (relation.x > 0) {
      const int64_t width = relation.x, rise = std::abs(relation.y);
      if (!kills(2 * rise, generators[1])) {
        // With the sign of g2 chosen so that this is (width, -rise), `before` is (x, y >= 0), and
        // subtracting multiples of this one makes it (-notch, height).
        const auto notch = static_cast<int64_t>(signed_residue(-before.x, width));
        for (const bool wraps : {true, false}) {
          const Tile tile{static_cast<uint32_t>(width), static_cast<uint32_t>(rise),
                          static_cast<uint32_t>((area + rise * notch) / width),
                          static_cast<uint32_t>(notch), wraps};
          const double seconds = rules_.seconds(generators, tile);
          if (best.tile.width != 0 && seconds >= best.seconds) continue;
          best = {{}, tile, seconds};
          invert = relation.y > 0;
        }
      }
      const int64_t k = before.x / relation.x;
      before = std::exchange(relation, {before.x - k * relation.x, before.y - k * relation.y});
    }
    if (best.tile.width == 0) return;
    if (invert) generators[1].element = group_.multiple(generators[1].element, -1);
    best.generators = std::move(generators);
    found_.push_back(std::move(best));
  }

  const GaloisGroup& galois_;
  const AbelianGroup& group_;
  const PresentationRules& rules_;
  std::deque<Generator> candidates_;
  uint32_t next_prime_ = 2;
  std::vector<Presentation> found_;
};

}  // namespace

std::pair<PairRelation, PairRelation> relation_basis(const AbelianGroup& group, const Element& g1,
                                                     const Element& g2) {
  int64_t n = 1, c = 0, r = 1;
  // Keep the relations that also hold in each next coordinate. All entries stay below the order
  // of the group, 2^31.
  for (size_t i = 0; i < g1.size(); ++i) {
    const int64_t order = group.orders()[i];
    const Bezout first = bezout(n * g1[i] % order, order);
    const int64_t second = (c * g1[i] % order + r * g2[i]) % order;
    const int64_t times = first.gcd / std::gcd(first.gcd, second);
    const int64_t period = order / first.gcd;
    const auto k = static_cast<int64_t>(
        signed_residue(-(times * second / first.gcd % period) * first.x, period));
    c = (times * c + k * n) % (n * period);
    n *= period;
    r *= times;
  }
  return {{n, 0}, {c, r}};
}

std::vector<Presentation> presentations(const GaloisGroup& galois, const PresentationRules& rules) {
  return Search(galois, rules).run();
}

}  // namespace cmcrt
