// Mestre's method. Baby steps and giant steps list every trace that one point allows; points of
// the curve and of its twist are tried until one trace is left, which must happen once p > 229.
#include "common/curve/point_count.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "common/arith/word.h"
#include "common/lanes/field.h"
#include "common/lanes/portable.h"

namespace cmcrt {
namespace {

using WordField = Field<PortableCore<true>>;

constexpr uint64_t kLeastSteppingPrime = 1 << 9;  // Above Mestre's 229, and WordField's 2^8.

int64_t trace_by_symbols(uint64_t a2, uint64_t a4, uint64_t a6, uint64_t p) {
  int64_t trace = 0;
  for (uint64_t x = 0; x < p; ++x) {
    trace -= kronecker(static_cast<int64_t>((((x + a2) * x + a4) * x + a6) % p), p);  // below 2^30
  }
  return trace;
}

/// (x / z^2, y / z^3), or the identity when z = 0.
struct WordPoint {
  uint64_t x = 0, y = 0, z = 0;
};

/// The law of y^2 = x^3 + a x + b, which does not involve b.
struct WordCurve {
  const WordField& F;
  uint64_t a;

  [[nodiscard]] WordPoint twice(const WordPoint& P) const {
    const uint64_t xx = F.mul(P.x, P.x), zz = F.mul(P.z, P.z), y2 = F.add(P.y, P.y);
    const uint64_t yy2 = F.mul(y2, P.y), s = F.mul(F.add(P.x, P.x), yy2), y4 = F.mul(yy2, yy2);
    const uint64_t m = F.add(F.add(xx, xx), F.add(xx, F.mul(a, F.mul(zz, zz))));
    const uint64_t x = F.sub(F.mul(m, m), F.add(s, s));
    return {x, F.sub(F.mul(m, F.sub(s, x)), F.add(y4, y4)), F.mul(y2, P.z)};
  }

  /// Requires Q.z = 1.
  [[nodiscard]] WordPoint plus(const WordPoint& P, const WordPoint& Q) const {
    if (P.z == 0) return Q;
    const uint64_t zz = F.mul(P.z, P.z);
    const uint64_t h = F.sub(F.mul(Q.x, zz), P.x), r = F.sub(F.mul(F.mul(Q.y, P.z), zz), P.y);
    if (h == 0 && r == 0) return twice(Q);
    const uint64_t hh = F.mul(h, h), hhh = F.mul(hh, h), v = F.mul(P.x, hh);
    const uint64_t x = F.sub(F.sub(F.mul(r, r), hhh), F.add(v, v));
    return {x, F.sub(F.mul(r, F.sub(v, x)), F.mul(P.y, hhh)), F.mul(P.z, h)};
  }

  /// Requires P.z = 1.
  [[nodiscard]] WordPoint multiple(uint64_t k, const WordPoint& P) const {
    WordPoint result;
    for (unsigned bit = std::bit_width(k); bit-- > 0;) {
      result = twice(result);
      if ((k >> bit & 1) != 0) result = plus(result, P);
    }
    return result;
  }

  /// `count` points from `first` on, `step` apart, and then `extra`; each has z = 1 or z = 0.
  [[nodiscard]] std::vector<WordPoint> progression(const WordPoint& first, const WordPoint& step,
                                                   size_t count, const WordPoint& extra) const {
    std::vector<WordPoint> points(count + 1, first);
    for (size_t i = 1; i < count; ++i) points[i] = plus(points[i - 1], step);
    points[count] = extra;
    std::vector<uint64_t> before(points.size());
    uint64_t product = F.one();
    for (size_t i = 0; i < points.size(); ++i) {
      before[i] = product;
      if (points[i].z != 0) product = F.mul(product, points[i].z);
    }
    uint64_t inverse = F.load({inverse_mod(F.store(product)[0], F.primes()[0])});
    for (size_t i = points.size(); i-- > 0;) {
      WordPoint& P = points[i];
      if (P.z == 0) continue;
      const uint64_t w = F.mul(inverse, before[i]), ww = F.mul(w, w);
      inverse = F.mul(inverse, P.z);
      P = {F.mul(P.x, ww), F.mul(F.mul(P.y, w), ww), F.one()};
    }
    return points;
  }
};

/// Every t with |t| <= reach for which p + 1 - t kills P; nullopt if P has a small order.
std::optional<std::vector<int64_t>> traces_allowed(const WordCurve& E, const WordPoint& P,
                                                   int64_t reach) {
  const auto m = static_cast<int64_t>(std::sqrt(reach)) + 1;
  const int64_t stride = 2 * m + 1;
  const std::vector<WordPoint> babies = E.progression(P, P, m, E.multiple(stride, P));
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
  const WordPoint first = E.multiple(E.F.primes()[0] + 1 - centre, P);
  std::vector<WordPoint> giants = E.progression(first, babies.back(), 2 * reach / stride + 1, {});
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
  if (p < kLeastSteppingPrime) return trace_by_symbols(a2, a4, a6, p);
  const WordField F(p, 1);
  const uint64_t c2 = F.load({a2}), c4 = F.load({a4}), c6 = F.load({a6});
  const uint64_t shift = F.mul(c2, F.load({(p % 3 == 1 ? 2 * p + 1 : p + 1) / 3}));  // a2 / 3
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
    auto traces =
        traces_allowed({F, F.mul(a, dd)}, {F.mul(d, F.add(x, shift)), dd, F.one()}, reach);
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
  const uint64_t k = (1728 + p - j) % p;
  if (j == 0) return frobenius_trace(0, 0, 1, p);
  if (k == 0) return frobenius_trace(0, 1, 0, p);
  const uint64_t jk = multiply_mod(j, k, p);
  return frobenius_trace(0, 3 * jk % p, multiply_mod(2 * jk % p, k, p), p);
}

}  // namespace cmcrt
