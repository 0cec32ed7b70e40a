// Carries a lift along an ell-isogeny: from x modulo p^k and its neighbour y modulo p to the root
// of Phi(x, Y) modulo p^k that is y modulo p. One prime in each lane, and two paths at once.
//
// It is Hensel's lemma a digit at a time. Each digit of y follows from a linear equation modulo p,
// and then gives the same digit of each power of y. So every product is formed once, and the powers
// are at hand for the next isogeny.
#pragma once

#include "worker/kernels/lane_modular_polynomial.h"
#include "worker/kernels/lifted_polynomial.h"

namespace cmcrt {

template <class F>
class IsogenyLift {
 public:
  using Vec = typename F::Vec;
  using Ring = PowerRing<F>;
  using Both = typename Ring::Both;

  /// Two values modulo p, in the internal form.
  struct Edge {
    Both from, to;
    Both scale;  ///< From `prepare`.
  };

  /// The ring must outlive it, and have columns of lift_terms.
  IsogenyLift(const Ring& ring, const Bivariate& Phi)
      : pair_(ring.pair()),
        p_minus_2_(ring.field(), -2),
        modulo_p_(ring.field(), Phi),
        Phi_(ring, Phi),
        y_(Phi_.power(1)),
        buffer_(3 * Phi.size()) {
    list_powers();
  }
  IsogenyLift(const IsogenyLift&) = delete;
  IsogenyLift& operator=(const IsogenyLift&) = delete;

  /// Finds the -1 / Phi_Y of the edges, with one inversion. Returns the lanes where one of them is
  /// no simple root of Phi; those get nonsense.
  unsigned prepare(std::span<Edge> edges) {
    const Pair k = pair_;
    Both* const f = buffer_.data();
    slopes_.resize(std::max(slopes_.size(), edges.size()));
    Both product = k.one();
    unsigned roots = ~0U;
    for (size_t i = 0; i < edges.size(); ++i) {
      modulo_p_.evaluate(k, edges[i].from, f + Phi_.degree() + 1, f);
      Both value = f[Phi_.degree()], slope = k.zero();
      for (size_t b = Phi_.degree(); b-- > 0;) {
        slope = k.add(k.mul(slope, edges[i].to), value);
        value = k.add(k.mul(value, edges[i].to), f[b]);
      }
      roots &= k.zeros(value);
      slopes_[i] = slope;
      edges[i].scale = product;
      product = k.mul(product, slope);
    }
    Both inverse = power(k, product, p_minus_2_);
    // `next_digit` divides by R twice.
    for (Vec& part : inverse.parts) part = k.field().lift(part);
    for (size_t i = edges.size(); i-- > 0;) {
      edges[i].scale = k.mul(edges[i].scale, inverse);
      inverse = k.mul(inverse, slopes_[i]);
    }
    const unsigned failed = ~roots | k.zeros(product);
    return (failed | failed >> F::kLanes) & F::kAllLanes;
  }

  /// Sets the two values of x, and the number of digits to work with.
  void start(const Vec* first, const Vec* second, size_t digits) {
    digits_ = digits;
    for (size_t d = 0; d < digits; ++d) y_[d] = Both{{first[d], second[d]}};
    for (size_t d = 0; d < digits; ++d) {
      for (Power& power : powers_) {
        if (d > 0) add_inner_terms(power, d, power.column);
        finish_digit(power, d, power.column);
      }
    }
  }

  /// Moves along an edge from x. Requires two digits or more.
  void step(const Edge& edge) {
    const Pair& k = pair_;
    Phi_.evaluate(digits_);
    y_[0] = k.as_digit(k.mul(edge.to, F::splat(1)));
    for (Power& power : powers_) finish_digit(power, 0, power.column);
    find_weights(edge.scale);
    Column value = k.column();  // Of Phi(x, y), from the digit in hand up.
    k.add_to(value, Phi_.coefficient(0)[0]);
    next_digit</*kFinish=*/false>(0, value, edge.scale);
    for (size_t d = 1; d + 1 < digits_; ++d) next_digit</*kFinish=*/true>(d, value, edge.scale);
    for (Power& power : powers_) finish_digit(power, digits_ - 1, power.column);
  }

  /// Writes the digits of x on one of the two paths.
  void read(unsigned path, Vec* out) {
    for (size_t d = 0; d < digits_; ++d) out[d] = y_[d][path];
  }

 private:
  using Pair = typename Ring::Pair;
  using Column = typename Ring::Column;

  /// y^a for an a >= 2, as the product of two lower powers.
  struct Power {
    Column column;  ///< Of the next digit, with the terms that are known.
    /// The derivative of Phi(x, y) modulo p by this power, through all those that are built on it.
    Column derivative;
    Both weight;  ///< That times the scale.
    Both* digits;
    const Both *u, *v;
    const Both* coefficient;  ///< In Phi(x, Y); null if that is 0, or 1 for the last power.
    Power *first_factor, *second_factor;  ///< Null for y itself.
  };

  void list_powers() {
    std::vector<Power*> by_exponent(Phi_.degree() + 1);
    powers_.resize(Phi_.exponents().size());
    Power* power = powers_.data();
    for (const uint32_t a : Phi_.exponents()) {
      power->digits = Phi_.power(a);
      power->u = Phi_.power(a / 2);
      power->v = Phi_.power(a - a / 2);
      power->coefficient = Phi_.has_coefficient(a) ? Phi_.coefficient(a) : nullptr;
      power->first_factor = by_exponent[a / 2];
      power->second_factor = by_exponent[a - a / 2];
      by_exponent[a] = power++;
    }
  }

  /// The sum of u[i] v[d - i] over 1 <= i < end, in two chains. The latest digit of v comes last.
  CMCRT_INLINE Column convolution(const Both* u, const Both* v, size_t d, size_t end) const {
    const Pair& k = pair_;
    Column odd = k.column(), even = odd;
    const Both* down = u + end - 1;
    for (v += d + 1 - end; down > u + 1; down -= 2, v += 2) {
      k.mac(odd, down[0], v[0]);
      k.mac(even, down[-1], v[1]);
    }
    if (down > u) k.mac(odd, *down, *v);
    k.merge(odd, even);
    return odd;
  }

  /// The terms of digit d >= 1 of a power that do not have a digit d as a factor.
  CMCRT_INLINE void add_inner_terms(const Power& power, size_t d, Column& column) const {
    const bool is_square = power.u == power.v;
    const Column sum = convolution(power.u, power.v, d, is_square ? (d + 1) / 2 : d);
    pair_.merge(column, sum);
    if (!is_square) return;
    pair_.merge(column, sum);
    if (d % 2 == 0) pair_.mac(column, power.u[d / 2], power.u[d / 2]);
  }

  /// The other terms, once its factors have digit d.
  CMCRT_INLINE void finish_digit(const Power& power, size_t d, Column& column) const {
    if (d == 0) column = pair_.column();
    pair_.mac(column, power.u[d], power.v[0]);
    if (d > 0) pair_.mac(column, power.u[0], power.v[d]);
    power.digits[d] = pair_.digit(column);
  }

  void find_weights(const Both& scale) {
    const Pair& k = pair_;
    const Both lifted{{k.field().lift(scale[0]), k.field().lift(scale[1])}};
    for (Power& power : powers_) {
      power.derivative = k.column();
      if (power.coefficient != nullptr) k.add_to(power.derivative, power.coefficient[0]);
    }
    k.add_to(powers_.back().derivative, F::splat(1));
    for (size_t i = powers_.size(); i-- > 0;) {
      Power& power = powers_[i];
      const Both derivative = k.digit(power.derivative);
      if (power.first_factor != nullptr)
        k.mac(power.first_factor->derivative, derivative, power.v[0]);
      if (power.second_factor != nullptr)
        k.mac(power.second_factor->derivative, derivative, power.u[0]);
      power.weight = k.mul(derivative, lifted);
    }
  }

  /// From digit d of y to that of its powers, and to digit d + 1 of y. That is -1 / Phi_Y times the
  /// digit which Phi(x, y) would have without it. The work for it fills the wait for each power.
  template <bool kFinish>
  CMCRT_INLINE void next_digit(size_t d, Column& value, const Both& scale) {
    const Pair& k = pair_;
    Column next = convolution(Phi_.coefficient(1), y_, d + 1, d + 2);
    k.mac(value, Phi_.coefficient(1)[0], y_[d]);
    auto sum = k.product(k.zero(), scale);
    for (Power& power : powers_) {
      Column column = power.column;
      if constexpr (kFinish) finish_digit(power, d, column);
      add_inner_terms(power, d + 1, column);
      power.column = column;
      k.mac(sum, k.residue(column), power.weight);
      if (power.coefficient == nullptr) continue;
      k.merge(next, convolution(power.coefficient, power.digits, d + 1, d + 2));
      k.mac(value, power.coefficient[0], power.digits[d]);
    }
    k.add_to(value, powers_.back().digits[d]);
    k.drop_zero(value);
    k.add_to(next, Phi_.coefficient(0)[d + 1]);
    k.pass_carry(next, value);
    value = next;
    k.mac(sum, k.residue(value), scale);
    y_[d + 1] = k.as_digit(k.reduce(sum));
  }

  Pair pair_;
  LaneExponent<F> p_minus_2_;
  LaneModularPolynomial<F> modulo_p_;
  LiftedPolynomial<F> Phi_;
  Both* y_;  ///< The digits of x, and in a step those of y.
  size_t digits_ = 0;
  std::vector<Both> buffer_, slopes_;
  std::vector<Power> powers_;  ///< Increasing.
};

}  // namespace cmcrt
