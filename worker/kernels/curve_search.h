// The search for a curve of given trace modulo one prime, a curve in each lane.
//
// Curves are drawn from a torsion family and filtered by their discriminant. No square root is
// taken for a point: with d = x^3 + ax + b, the point (dx, d^2) lies on the twist by d, and the
// character of d says which of two orders that twist should have.
#pragma once

#include "worker/kernels/order_test.h"
#include "worker/kernels/torsion_families.h"

namespace cmcrt {

template <class F>
class CurveSearch {
 public:
  CurveSearch(uint64_t p, const Strategy& strategy, uint64_t seed)
      : pack_(F(p, kSearchTerms.modular)),
        p_(p),
        strategy_(strategy),
        random_(seed),
        family_(pack_.field(), strategy.torsion, random_),
        abscissae_(pack_.field(), random_),
        minus_64_(pack_.field().constant(-64)),
        minus_432_(pack_.field().constant(-432)) {}

  FoundCurve run(uint64_t limit, const std::stop_token& stop) {
    FoundCurve found_curve;
    while (found_curve.draws < limit) {
      throw_if_stopped(stop);
      for (; !filtered_.full() && found_curve.draws < limit; found_curve.draws += 2 * Pack::kLanes)
        draw_two();
      if (!filtered_.full()) break;
      const auto [points, side_lanes] = twist_to_points(filtered_.pop());
      for (unsigned side = 0; side < 2; ++side) {
        candidates_[side].push(points, side_lanes[side]);
        if (!candidates_[side].full()) continue;
        found_curve.j = test(candidates_[side].pop(), side);
        if (found_curve.j) return found_curve;
      }
    }
    return found_curve;
  }

 private:
  using Pack = Packed<F>;
  using Vec = typename Pack::Vec;
  using Curves = std::array<Vec, 2>;  ///< a, b.
  using Points = std::array<Vec, 3>;  ///< a, x, y.

  /// Side 0 is the curve sought, and side 1 its twist.
  [[nodiscard]] uint64_t order(unsigned side) const {
    return p_ + 1 + (side == 0 ? -strategy_.trace : strategy_.trace);
  }

  /// Queues the curves of two packs that pass the filter.
  void draw_two() {
    const Pack& k = pack_;
    const TwoFilter two = strategy_.two;
    const unsigned e2 = two == TwoFilter::kNone ? 1 : two <= TwoFilter::kNonSquare ? 2 : 4;
    const unsigned e3 = strategy_.three == ThreeFilter::kNone ? 1 : 3;
    const std::array<Curves, 2> curves{family_.draw(), family_.draw()};
    std::array<Vec, 2> characters;
    for (unsigned i = 0; i < 2 && e2 * e3 > 1; ++i) {
      const auto& [a, b] = curves[i];
      auto discriminant = k.product(k.mul(a, a), k.mul(a, minus_64_));
      k.mac(discriminant, k.mul(b, b), minus_432_);
      characters[i] = k.reduce(discriminant);
    }
    if (e2 * e3 > 1) raise_both(k.field(), characters, (p_ - 1) / (e2 * e3));
    for (unsigned i = 0; i < 2; ++i) {
      unsigned lanes = ~0U;
      if (e2 > 1) {
        const bool plus = two == TwoFilter::kSquare || two == TwoFilter::kFourthPower;
        lanes &= k.equal(power(k, characters[i], e3), plus ? k.one() : k.neg(k.one()));
      }
      if (e3 > 1) {
        const unsigned cubes = k.equal(power(k, characters[i], e2), k.one());
        lanes &= strategy_.three == ThreeFilter::kCube ? cubes : ~cubes;
      }
      filtered_.push(curves[i], lanes);
    }
  }

  /// A point on a twist of each curve, and the lanes where that is side 0 and side 1.
  std::pair<Points, std::array<unsigned, 2>> twist_to_points(const Curves& curves) {
    const Pack& k = pack_;
    const auto& [a, b] = curves;
    const Vec x = abscissae_.next(k);
    const Vec d = k.add(k.mul(k.plus(k.mul(x, x), a), x), b);
    const Vec dd = k.mul(d, d);
    const Vec character = power(k, d, (p_ - 1) / 2);
    return {{k.mul(a, dd), k.mul(d, x), dd},
            {k.equal(character, k.one()), k.zeros(k.add(character, k.one()))}};
  }

  std::optional<uint64_t> test(const Points& points, unsigned side) {
    const auto& [a, x, y] = points;
    const F& f = pack_.field();
    for (unsigned hits = kills(pack_, order(side), a, x, y).killed; hits != 0; hits &= hits - 1) {
      const unsigned part = std::countr_zero(hits) / F::kLanes;
      const unsigned lane = std::countr_zero(hits) % F::kLanes;
      const auto b =
          f.sub(f.mul(y[part], y[part]), f.mul(f.add(f.mul(x[part], x[part]), a[part]), x[part]));
      if (const auto j = confirm(f.store(a[part])[lane], f.store(b)[lane], side)) return j;
    }
    return std::nullopt;
  }

  /// j, if the curve is of that side. By Mestre's theorem, for p > 229 a curve of another order
  /// has points on it or on its twist that fail, and then at least half of them do.
  std::optional<uint64_t> confirm(uint64_t a, uint64_t b, unsigned side) {
    const uint64_t cube = multiply_mod(4, power_mod(a, 3, p_), p_);
    const uint64_t discriminant = (cube + multiply_mod(27, multiply_mod(b, b, p_), p_)) % p_;
    if (a == 0 || b == 0 || discriminant == 0) return std::nullopt;
    const F& f = pack_.field();
    const Curves curve{Pack::spread(f.load(F::repeated(a))), Pack::spread(f.load(F::repeated(b)))};
    // A wrong curve that gets this far has a group of small exponent, which large p makes rare.
    const int needed = p_ < (1U << 16) ? 40 : p_ < (1U << 24) ? 12 : 5;
    std::array<int, 2> passed{};
    for (int tried = 0; std::min(passed[0], passed[1]) < needed; tried += Pack::kLanes) {
      if (tried > 64 + 8 * needed) return std::nullopt;
      const auto [points, side_lanes] = twist_to_points(curve);
      for (unsigned twisted = 0; twisted < 2; ++twisted) {
        if (side_lanes[twisted] == 0) continue;
        const auto [killed, undecided] =
            kills(pack_, order(side ^ twisted), points[0], points[1], points[2]);
        if ((side_lanes[twisted] & ~killed & ~undecided) != 0) return std::nullopt;
        passed[twisted] += std::popcount(side_lanes[twisted] & killed);
      }
    }
    return multiply_mod(multiply_mod(1728, cube, p_), inverse_mod(discriminant, p_), p_);
  }

  Pack pack_;
  uint64_t p_;
  Strategy strategy_;
  SeededRandom random_;
  TorsionFamily<F> family_;
  Progression<F> abscissae_;
  typename F::Vec minus_64_, minus_432_;
  LaneQueue<F, 2> filtered_;
  std::array<LaneQueue<F, 3>, 2> candidates_;
};

}  // namespace cmcrt
