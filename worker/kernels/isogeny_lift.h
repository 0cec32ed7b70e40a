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
        buffer_(3 * Phi.size()),
        weights_(Phi.size()),
        columns_(Phi.size()),
        sums_(Phi.size()) {}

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
    for (const uint32_t a : Phi_.exponents()) columns_[a] = pair_.column();
    for (size_t d = 0; d < digits; ++d) {
      Phi_.power(1)[d] = Both{{first[d], second[d]}};
      for (const uint32_t a : Phi_.exponents()) add_inner_terms(a, d);
      finish_powers(d);
    }
  }

  /// Moves along an edge from x.
  void step(const Edge& edge) {
    const Pair& k = pair_;
    Phi_.evaluate(digits_);
    for (const uint32_t a : Phi_.exponents()) columns_[a] = k.column();
    Column value = k.column();  // Of Phi(x, y), from the digit in hand up.
    for (size_t d = 0; d < digits_; ++d) {
      k.add_to(value, Phi_.coefficient(0)[d]);
      Phi_.power(1)[d] =
          k.as_digit(d == 0 ? k.mul(edge.to, F::splat(1)) : next_digit(d, value, edge.scale));
      finish_powers(d);
      if (d + 1 == digits_) break;
      if (d == 0) find_weights(edge.scale);
      for (const uint32_t b : std::span(Phi_.present()).subspan(1))
        k.mac(value, Phi_.coefficient(b)[0], Phi_.power(b)[d]);
      k.add_to(value, Phi_.power(Phi_.degree())[d]);
      k.drop_zero(value);
    }
  }

  /// Writes the digits of x on one of the two paths.
  void read(unsigned path, Vec* out) {
    const Both* const x = Phi_.power(1);
    for (size_t d = 0; d < digits_; ++d) out[d] = x[d][path];
  }

 private:
  using Pair = typename Ring::Pair;
  using Column = typename Ring::Column;

  /// The sum of u[i] v[d - i] over 1 <= i < end, in two chains.
  CMCRT_INLINE Column convolution(const Both* u, const Both* v, size_t d, size_t end) const {
    const Pair& k = pair_;
    Column odd = k.column(), even = odd;
    size_t i = 1;
    for (; i + 1 < end; i += 2) {
      k.mac(odd, u[i], v[d - i]);
      k.mac(even, u[i + 1], v[d - i - 1]);
    }
    if (i < end) k.mac(odd, u[i], v[d - i]);
    k.merge(odd, even);
    return odd;
  }

  /// The terms of digit d of y^a that do not have a digit d as a factor.
  CMCRT_INLINE void add_inner_terms(size_t a, size_t d) {
    if (d < 2) return;
    const Both* const u = Phi_.power(a / 2);
    Column sum = convolution(u, Phi_.power(a - a / 2), d, a % 2 == 0 ? (d + 1) / 2 : d);
    if (a % 2 == 0) {
      pair_.merge(sum, Column(sum));
      if (d % 2 == 0) pair_.mac(sum, u[d / 2], u[d / 2]);
    }
    pair_.merge(columns_[a], sum);
  }

  /// The other terms, once y has digit d.
  CMCRT_INLINE void finish_powers(size_t d) {
    for (const uint32_t a : Phi_.exponents()) {
      const Both *u = Phi_.power(a / 2), *v = Phi_.power(a - a / 2);
      Column column = columns_[a];
      pair_.mac(column, u[d], v[0]);
      if (d > 0) pair_.mac(column, u[0], v[d]);
      Phi_.power(a)[d] = pair_.digit(column);
      columns_[a] = column;
    }
  }

  /// The derivative of Phi(x, y) modulo p by each power, through all those that are built on it,
  /// times the scale.
  void find_weights(const Both& scale) {
    const Pair& k = pair_;
    const std::vector<uint32_t>& exponents = Phi_.exponents();
    const Both lifted{{k.field().lift(scale[0]), k.field().lift(scale[1])}};
    for (const uint32_t a : exponents) {
      sums_[a] = k.column();
      k.add_to(sums_[a], a == Phi_.degree() ? k.spread(F::splat(1)) : Phi_.coefficient(a)[0]);
    }
    for (size_t i = exponents.size(); i-- > 0;) {
      const size_t a = exponents[i], low = a / 2, high = a - low;
      const Both weight = k.digit(sums_[a]);
      if (low > 1) k.mac(sums_[low], weight, Phi_.power(high)[0]);
      if (high > 1) k.mac(sums_[high], weight, Phi_.power(low)[0]);
      weights_[a] = k.mul(weight, lifted);
    }
  }

  /// Digit d of y modulo p, which is -1 / Phi_Y times the digit that Phi(x, y) would have without
  /// it. Adds the terms that it can to the columns of the powers, and to that of the value.
  CMCRT_INLINE Both next_digit(size_t d, Column& value, const Both& scale) {
    const Pair& k = pair_;
    for (const uint32_t b : std::span(Phi_.present()).subspan(1))
      k.merge(value, convolution(Phi_.coefficient(b), Phi_.power(b), d, d + 1));
    auto sum = k.product(k.residue(value), scale);
    for (const uint32_t a : Phi_.exponents()) {
      add_inner_terms(a, d);
      k.mac(sum, k.residue(columns_[a]), weights_[a]);
    }
    return k.reduce(sum);
  }

  Pair pair_;
  LaneExponent<F> p_minus_2_;
  LaneModularPolynomial<F> modulo_p_;
  LiftedPolynomial<F> Phi_;
  size_t digits_ = 0;
  std::vector<Both> buffer_, slopes_, weights_;
  std::vector<Column> columns_, sums_;  ///< By exponent.
};

}  // namespace cmcrt
