// Fills the grid a wave at a time, one prime in each lane. Each value is the common root of two
// modular polynomials at its neighbours, found without branches; a wave shares one inversion.
#pragma once

#include "common/lanes/packed.h"
#include "worker/kernels/lane_modular_polynomial.h"
#include "worker/kernels/lane_roots.h"

namespace cmcrt {

template <class F>
class Grid {
 public:
  using Polynomial = LaneModularPolynomial<F>;

  /// Lanes that cannot go on are added to `failed`, and hold nonsense from then on.
  Grid(const F& field, std::span<const Polynomial> Phi, const Layout& layout,
       typename F::Vec* values, unsigned& failed)
      : pack_(field),
        p_minus_2_(field, -2),
        Phi_(Phi),
        steps_(layout.steps),
        values_(values),
        failed_(failed),
        product_(pack_.one()) {
    for (const Polynomial& polynomial : Phi) room_ = std::max(room_, polynomial.degree() + 1);
    buffer_.resize(4 * room_);
  }

  void fill(const Run& run) {
    const auto [by_low, by_high] = steps_[run.first].generator;
    for (uint32_t done = 0; done < run.count; done += Pack::kParts) {
      if (pending_ == fractions_.size()) fractions_.emplace_back();
      Fraction& fraction = fractions_[pending_++];
      fraction.first = run.first + done;
      fraction.count = std::min<uint32_t>(Pack::kParts, run.count - done);
      solve(Phi_[by_low], Phi_[by_high], fraction);
    }
    if (run.ends_wave) divide();
  }

 private:
  using Pack = Packed<F>;
  using Vec = typename Pack::Vec;

  /// The values of `count` slots. Parts past the count repeat the last.
  struct Fraction {
    Vec numerator;  ///< Times all the denominators before it in the wave.
    Vec denominator;
    uint32_t first, count;

    [[nodiscard]] uint32_t slot(unsigned part) const { return first + std::min(part, count - 1); }
  };

  void solve(const Polynomial& low, const Polynomial& high, Fraction& fraction) {
    const Pack k = pack_;
    Vec* a = buffer_.data();
    Vec* b = a + room_;
    Vec* powers = b + room_;
    const auto neighbours = [&](unsigned side) {
      return Pack::each([&](unsigned i) { return values_[steps_[fraction.slot(i)].parent[side]]; });
    };
    low.evaluate(k, neighbours(0), powers, a);
    high.evaluate(k, neighbours(1), powers, b);
    // b modulo a, whose leading coefficient is -1. The quotient forms in place, from b[n] up.
    const size_t n = low.degree();
    const size_t top = high.degree() - n;
    for (size_t i = high.degree(); i-- > 0;) {
      size_t j = i < n ? 0 : i - n + 1;
      auto sum = k.product(b[n + j], a[i - j]);
      for (const size_t last = std::min(i, top); j++ < last;) k.mac(sum, b[n + j], a[i - j]);
      b[i] = k.add(b[i], k.reduce(sum));
    }
    auto root = common_root(k, a, b, n);
    if (k.zeros(root[1]) != 0) solve_plainly(low, high, fraction, root);
    fraction.numerator = k.mul(root[0], product_);
    fraction.denominator = root[1];
    product_ = k.mul(product_, root[1]);
  }

  /// Redoes the lanes that met a zero leading coefficient.
  [[gnu::noinline]] void solve_plainly(const Polynomial& low, const Polynomial& high,
                                       const Fraction& fraction, std::array<Vec, 2>& root) {
    const F& field = pack_.field();
    for (unsigned part = 0; part < Pack::kParts; ++part) {
      const unsigned zeros = field.zeros(root[1][part]);
      root[1][part] = F::select(zeros, field.one(), root[1][part]);
      if ((zeros & ~failed_) == 0) continue;
      const Step& step = steps_[fraction.slot(part)];
      const auto a = low.at(field, values_[step.parent[0]]);
      const auto b = high.at(field, values_[step.parent[1]]);
      root[0][part] = with_plain_roots(field, a, b, zeros & ~failed_, root[0][part], failed_);
    }
  }

  /// Montgomery's trick: peels the denominators off the inverse of their product.
  void divide() {
    const Pack k = pack_;
    Vec inverse = power(k, product_, p_minus_2_);
    for (; pending_ > 0; --pending_) {
      const Fraction& fraction = fractions_[pending_ - 1];
      const Vec value = k.mul(fraction.numerator, inverse);
      inverse = k.mul(inverse, fraction.denominator);
      CMCRT_UNROLL
      for (unsigned part = 0; part < Pack::kParts; ++part)
        values_[fraction.slot(part)] = value[part];
    }
    product_ = k.one();
  }

  Pack pack_;
  LaneExponent<F> p_minus_2_;
  std::span<const Polynomial> Phi_;
  std::span<const Step> steps_;
  typename F::Vec* values_;
  unsigned& failed_;
  size_t room_ = 0;
  std::vector<Vec> buffer_;
  std::vector<Fraction> fractions_;
  size_t pending_ = 0;
  Vec product_;  ///< Of the pending denominators.
};

}  // namespace cmcrt
