// Random curves over one F_p with a point of order N, a pack at a time.
//
// From N = 6 on they are in Tate's normal form y^2 + (1 - c) xy - by = x^3 - bx^2, with
// c = s (r - 1) and b = r c. The plane models of X_1(N), and r and s on them, are those of
// Sutherland, "Constructing elliptic curves over finite fields with prescribed torsion".
#pragma once

#include "common/lanes/field.h"
#include "worker/kernels/lane_queue.h"
#include "worker/kernels/paired_power.h"

namespace cmcrt {

/// An arithmetic progression in each lane, which is random enough to draw parameters from.
template <class F>
class Progression {
 public:
  using Pack = Packed<F>;

  Progression(const F& field, SeededRandom& random) {
    const auto draw = [&](unsigned) {
      return field.tabulate([&](uint64_t p) { return 1 + random.below(p - 1); });
    };
    for (unsigned k = 0; k < Pack::kParts; ++k) {
      value_[k] = draw(k);
      step_[k] = draw(k);
    }
  }

  CMCRT_INLINE typename Pack::Vec next(const Pack& pack) {
    return value_ = pack.add(value_, step_);
  }

 private:
  typename Pack::Vec value_, step_;
};

template <class F>
class TorsionFamily {
 public:
  using Pack = Packed<F>;
  using Vec = typename Pack::Vec;
  using Curves = std::array<Vec, 2>;  ///< a and b of y^2 = x^3 + ax + b; a few are singular.

  /// Requires N in kTorsionFamilies, and p != 1 mod 8 if it needs a square root.
  TorsionFamily(const F& field, unsigned N, SeededRandom& random)
      : pack_(field),
        N_(N),
        p_(field.primes()[0]),
        first_(field, random),
        second_(field, random),
        minus_24_(field.constant(-24)),
        minus_27_(field.constant(-27)),
        minus_36_(field.constant(-36)),
        plus_54_(field.constant(54)),
        plus_216_(field.constant(216)),
        half_(field.constant(static_cast<int64_t>(p_ + 1) / 2)) {
    CMCRT_REQUIRE(std::ranges::count(kTorsionFamilies, N) == 1 &&
                  !(needs_square_root(N) && p_ % 8 == 1));
    // 2 is not a square when p = 5 mod 8.
    if (needs_square_root(N) && p_ % 8 == 5)
      root_of_minus_1_ = power(field, field.constant(2), p_ / 4);
  }

  Curves draw() {
    if (needs_square_root(N_)) {
      while (!points_.full()) find_points();
      const auto [x, y] = points_.pop();
      return from_point(x, y);
    }
    const Vec u = first_.next(pack_);
    const Vec one = pack_.one();
    switch (N_) {
      case 1:
        return {u, second_.next(pack_)};
      case 2:
        return from_b(u, second_.next(pack_), Vec{});
      case 3:
        return from_a(one, Vec{}, u);
      case 4:
        return from_a(one, u, u);
      case 5:
        return from_a(add(one, u), u, u);
      case 6:
        return from_tate(u, one, one, one);
      case 7:
        return from_tate(u, one, u, one);
      case 8:
        return from_tate(one, sub(add(one, one), u), u, one);
      default:
        break;
    }
    const Vec uu = mul(u, u);
    const Vec w = sub(uu, u);
    const Vec w1 = add(w, one);
    if (N_ == 9) return from_tate(w1, one, u, one);
    if (N_ == 10) return from_tate(uu, sub(add(u, u), w1), u, one);
    return from_tate(add(w, w1), u, add(add(w, w), w1), uu);
  }

 private:
  // Calls rather than copies of the vector code: drawing is a small part of the search.
  [[gnu::noinline]] Vec add(const Vec& a, const Vec& b) const { return pack_.add(a, b); }
  [[gnu::noinline]] Vec sub(const Vec& a, const Vec& b) const { return pack_.sub(a, b); }
  [[gnu::noinline]] Vec mul(const Vec& a, const Vec& b) const { return pack_.mul(a, b); }

  /// From Tate's b2, b4 and b6: (a, b) = (-27 c4, -54 c6).
  Curves from_b(const Vec& b2, const Vec& b4, const Vec& b6) const {
    const Pack& k = pack_;
    const Vec square = k.mul(b2, b2);
    auto minus_c6 = k.product(b2, k.plus(square, k.mul(b4, minus_36_)));
    k.mac(minus_c6, b6, plus_216_);
    return {k.mul(k.plus(square, k.mul(b4, minus_24_)), minus_27_),
            k.mul(k.reduce(minus_c6), plus_54_)};
  }

  /// y^2 + a1 xy + a3 y = x^3 + a2 x^2.
  Curves from_a(const Vec& a1, const Vec& a2, const Vec& a3) const {
    const Pack& k = pack_;
    const Vec twice = k.add(a2, a2);
    return from_b(k.add(k.mul(a1, a1), k.add(twice, twice)), k.mul(a1, a3), k.mul(a3, a3));
  }

  /// r = rn / rd and s = sn / sd. Scaling by w = rd sd clears the denominators.
  Curves from_tate(const Vec& rn, const Vec& rd, const Vec& sn, const Vec& sd) const {
    const Pack& k = pack_;
    const Vec w = k.mul(rd, sd);
    const Vec minus_c = k.mul(sn, k.template minus<1>(rd, rn));
    const Vec a2 = k.mul(k.mul(rn, sd), minus_c);
    return from_a(k.add(w, minus_c), a2, k.mul(a2, w));
  }

  /// X_1(N) is y^2 + g y + h = 0; gives g and h at x.
  std::array<Vec, 2> model(const Vec& x) const {
    const Vec one = pack_.one();
    const Vec xx = mul(x, x);
    if (N_ == 11) return {add(xx, one), x};
    const Vec xx_x = add(xx, x);
    if (N_ == 14) return {xx_x, x};
    if (N_ == 15) return {add(xx_x, one), xx};
    const Vec cubic = add(mul(xx_x, x), one);  // x^3 + x^2 + 1
    if (N_ == 13) return {cubic, sub(Vec{}, xx_x)};
    if (N_ == 16) return {sub(cubic, x), xx};
    const Vec difference = sub(x, xx);
    return {add(add(cubic, difference), add(difference, difference)), add(x, x)};
  }

  void find_points() {
    const Pack& k = pack_;
    std::array<Vec, 2> x, centres, squares;
    for (unsigned i = 0; i < 2; ++i) {
      const auto [g, h] = model(x[i] = first_.next(k));
      centres[i] = k.neg(k.mul(g, half_));
      squares[i] = sub(mul(centres[i], centres[i]), h);
    }
    std::array<Vec, 2> roots = squares;
    raise_both(k.field(), roots, p_ % 4 == 3 ? (p_ + 1) / 4 : (p_ + 3) / 8);
    for (unsigned i = 0; i < 2; ++i) queue_points(x[i], centres[i], squares[i], roots[i]);
  }

  /// `root` is a root of the square, or of its negative if p = 5 mod 8, where the square has one.
  void queue_points(const Vec& x, const Vec& centre, const Vec& square, Vec root) {
    const Pack& k = pack_;
    if (p_ % 4 == 1) {
      const unsigned right = k.equal(mul(root, root), square);
      root = Pack::each([&](unsigned i) {
        return F::select(right >> (i * F::kLanes), root[i],
                         k.field().mul(root[i], root_of_minus_1_));
      });
    }
    const unsigned found = k.equal(mul(root, root), square);
    points_.push({x, add(centre, root)}, found);
    // In genus 2 the other root gives the same curve.
    if (N_ == 11 || N_ == 14 || N_ == 15) points_.push({x, sub(centre, root)}, found);
  }

  Curves from_point(const Vec& x, const Vec& y) const {
    const Vec one = pack_.one();
    const Vec xy = mul(x, y);
    if (N_ == 11) return from_tate(add(xy, one), one, sub(one, x), one);
    const Vec y1 = add(y, one);
    if (N_ == 13) return from_tate(sub(one, xy), one, sub(y1, xy), y1);
    const Vec x_y = add(x, y);
    if (N_ == 14) {
      const Vec rd = mul(y1, add(x, y1));
      return from_tate(sub(rd, x_y), rd, sub(one, x), y1);
    }
    const Vec xx = mul(x, x);
    if (N_ == 15) {
      const Vec rd = mul(xx, add(x, y1));
      const Vec sd = add(xx, x);
      return from_tate(add(rd, mul(y, x_y)), rd, add(sd, y), sd);
    }
    const Vec xx_xy = sub(xx, xy);
    const Vec yy_y = mul(y, y1);
    if (N_ == 16) return from_tate(add(xx_xy, yy_y), sub(add(xx, x), y1), sub(x, y), add(x, one));
    const Vec twice = add(x, x);
    const Vec common = sub(xx_xy, add(twice, x));  // x^2 - xy - 3x
    const Vec xx_2x = sub(xx, twice);
    return from_tate(add(common, one), mul(add(xx_2x, one), add(xy, one)), sub(xx_2x, y),
                     sub(common, add(yy_y, y)));
  }

  Pack pack_;
  unsigned N_;
  uint64_t p_;
  Progression<F> first_, second_;
  typename F::Vec minus_24_, minus_27_, minus_36_, plus_54_, plus_216_, half_, root_of_minus_1_{};
  LaneQueue<F, 2> points_;
};

}  // namespace cmcrt
