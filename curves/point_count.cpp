// Mestre's method. Baby steps and giant steps list every trace that one point allows; points of
// the curve and of its twist are tried until one trace is left, which must happen once p > 229.
#include "curves/point_count.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "common/arith/word.h"
#include "common/lanes/word_core.h"
#include "curves/equation.h"
#include "curves/point_group.h"

namespace cmcrt {
namespace {

/// One portable lane, with the members that the group law uses.
struct WordField : WordCore<true> {
  using Element = uint64_t;
  explicit WordField(uint64_t prime) : WordCore(&prime, 1), p(prime) {}
  uint64_t p;

  using WordCore::add;
  static Element zero() { return 0; }
  [[nodiscard]] Element one() const { return lift(1); }
  static bool is_zero(Element x) { return x == 0; }
  void add(Element& result, Element x, Element y) const { result = add(x, y); }
  void subtract(Element& result, Element x, Element y) const { result = sub(x, y); }
  void multiply(Element& result, Element x, Element y) const { result = mul(x, y); }
};

using WordGroup = PointGroup<const WordField>;
using WordPoint = WordGroup::Point;

constexpr uint64_t kLeastSteppingPrime = 1 << 9;  // Above Mestre's 229, and WordField's 2^8.

int64_t trace_by_symbols(uint64_t a2, uint64_t a4, uint64_t a6, uint64_t p) {
  int64_t trace = 0;
  for (uint64_t x = 0; x < p; ++x) {
    trace -= kronecker(static_cast<int64_t>((((x + a2) * x + a4) * x + a6) % p), p);  // below 2^30
  }
  return trace;
}

/// `count` points from `first` on, `step` apart, and then `extra`; each has z = 1 or z = 0.
std::vector<WordPoint> progression(const WordField& F, WordGroup& E, const WordPoint& first,
                                   const WordPoint& step, size_t count, const WordPoint& extra) {
  std::vector<WordPoint> points(count + 1, first);
  for (size_t i = 1; i < count; ++i) points[i] = E.sum(points[i - 1], step);
  points[count] = extra;
  std::vector<uint64_t> before(points.size());
  uint64_t product = F.one();
  for (size_t i = 0; i < points.size(); ++i) {
    before[i] = product;
    if (points[i].z != 0) product = F.mul(product, points[i].z);
  }
  uint64_t inverse = F.lift(inverse_mod(F.mul(product, 1), F.p));
  for (size_t i = points.size(); i-- > 0;) {
    WordPoint& P = points[i];
    if (P.z == 0) continue;
    const uint64_t w = F.mul(inverse, before[i]), ww = F.mul(w, w);
    inverse = F.mul(inverse, P.z);
    P = E.point(F.mul(P.x, ww), F.mul(F.mul(P.y, w), ww));
  }
  return points;
}

/// Every t with |t| <= reach for which p + 1 - t kills P; nullopt if P has a small order.
std::optional<std::vector<int64_t>> traces_allowed(const WordField& F, WordGroup& E,
                                                   const WordPoint& P, int64_t reach) {
  const auto m = static_cast<int64_t>(std::sqrt(reach)) + 1;
  const int64_t stride = 2 * m + 1;
  const std::vector<WordPoint> babies = progression(F, E, P, P, m, E.combination({{stride, P}}));
  if (babies.back().z == 0) return std::nullopt;

  std::vector<uint32_t> buckets(std::bit_ceil<size_t>(4 * m));  // i for the baby i P, or 0.
  const auto bucket_of = [&](uint64_t x) -> uint32_t& {
    size_t slot = x * 0x9e3779b97f4a7c15 >> 40;
    while (buckets[slot &= buckets.size() - 1] != 0 && babies[buckets[slot] - 1].x != x) ++slot;
    return buckets[slot];
  };
  for (int64_t i = 1; i <= m; ++i) {
    const WordPoint& baby = babies[i - 1];
    if (baby.z == 0 || baby.y == 0 || std::exchange(bucket_of(baby.x), i) != 0) return std::nullopt;
  }

  // The order of P is above the stride, so each giant matches at most one baby or its negative.
  int64_t centre = reach - m;
  const WordPoint first = E.combination({{F.p + 1 - centre, P}});
  std::vector<WordPoint> giants =
      progression(F, E, first, babies.back(), 2 * reach / stride + 1, {});
  giants.pop_back();
  std::vector<int64_t> traces;
  for (const WordPoint& giant : giants) {
    const int64_t i = giant.z == 0 ? 0 : bucket_of(giant.x);
    const int64_t t = centre + (i != 0 && babies[i - 1].y == giant.y ? i : -i);
    if ((giant.z == 0 || i != 0) && std::abs(t) <= reach) traces.push_back(t);
    centre -= stride;
  }
  return traces;
}

}  // namespace

int64_t frobenius_trace(uint64_t a2, uint64_t a4, uint64_t a6, uint64_t p) {
  CMCRT_REQUIRE(p > 2 && p >> kMostCountingBits == 0 && is_prime(p) && std::max({a2, a4, a6}) < p);
  if (p < kLeastSteppingPrime) return trace_by_symbols(a2, a4, a6, p);
  const WordField F(p);
  const uint64_t c2 = F.lift(a2), c4 = F.lift(a4), c6 = F.lift(a6);
  const uint64_t shift = F.mul(c2, F.lift((p % 3 == 1 ? 2 * p + 1 : p + 1) / 3));  // a2 / 3
  const uint64_t a = F.sub(c4, F.mul(c2, shift));
  auto reach = static_cast<int64_t>(2 * std::sqrt(static_cast<double>(p))) + 1;
  while (Int128{reach} * reach > Int128{4} * p) --reach;

  SeededRandom random(p);
  std::vector<int64_t> candidates;
  while (candidates.size() != 1) {
    // With d the cubic's value at x, (d x, d^2) lies on the twist by d of the short model.
    const uint64_t x = random.below(p);
    const uint64_t d = F.add(F.mul(F.add(F.mul(F.add(x, c2), x), c4), x), c6), dd = F.mul(d, d);
    if (d == 0) continue;
    WordGroup E(F, F.mul(a, dd));
    auto traces = traces_allowed(F, E, E.point(F.mul(d, F.add(x, shift)), dd), reach);
    if (!traces) continue;
    const int side = kronecker(static_cast<int64_t>(d), p);  // Montgomery's 2^64 is a square.
    for (int64_t& t : *traces) t *= side;
    std::erase_if(*traces, [&](int64_t t) {
      return !candidates.empty() && std::ranges::find(candidates, t) == candidates.end();
    });
    if (traces->empty()) throw std::logic_error("no trace fits the points of a curve");
    candidates = *std::move(traces);
  }
  return candidates.front();
}

int64_t trace_of_j(uint64_t j, uint64_t p) {
  CMCRT_REQUIRE(p > 3 && j < p);
  const FiniteField F(p, {});
  const Equation E = equation_of(F, F.decode(j));
  return frobenius_trace(0, E.a.code().get_ui(), E.b.code().get_ui(), p);
}

}  // namespace cmcrt
