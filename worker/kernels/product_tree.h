// A polynomial over Z/p^k from its roots, one prime in each lane.
#pragma once

#include "worker/kernels/transform_product.h"

namespace cmcrt {

template <class F>
class ProductTree {
 public:
  using Vec = typename F::Vec;
  using Ring = PowerRing<F>;

  /// For the calls that follow, with up to `degree` roots. The ring must outlive them.
  void prepare(Ring& ring, size_t degree, const std::stop_token& stop) {
    ring_ = &ring;
    stop_ = &stop;
    least_transform_ = least_transform_degree(ring.digits());
    programs_.assign(least_transform_, {});
    for (std::vector<Vec>& buffer : buffers_) buffer.resize(least_transform_ * ring.digits());
    if (degree >= least_transform_) transform_.prepare(ring, degree);
  }

  /// Writes the coefficients of the monic polynomial with n >= 1 roots, without the leading 1. The
  /// roots may be in the same place. Requires the ring's queue to be empty, and leaves it so.
  void from_roots(Vec* a, const Vec* roots, size_t n) {
    const size_t k = ring_->digits();
    if (n >= least_transform_) {
      const size_t na = first_factor_degree(n);
      from_roots(a, roots, na);
      from_roots(a + na * k, roots + na * k, n - na);
      throw_if_stopped(*stop_);
      return transform_.multiply(a, na, n - na);
    }
    Program& program = programs_[n];
    if (program.leaves.empty()) write(program, n);
    for (size_t i = 0; i < n; ++i) ring_->neg(program.leaves[i], roots + i * k);
    const auto step = static_cast<ptrdiff_t>(k);
    for (const std::vector<Dot>& layer : program.layers) ring_->dots(layer, {step, -step});
    ring_->copy(a, buffers_[0].data(), n);
  }

 private:
  using Dot = typename Ring::Dot;

  /// A tree of plain products in the buffers. The sums of a layer do not depend on each other, so
  /// many are carried together.
  struct Program {
    std::vector<Vec*> leaves;
    std::vector<std::vector<Dot>> layers;
  };

  void write(Program& program, size_t n) {
    add_node(program, 0, n, 0);
    for (std::vector<Dot>& layer : program.layers) {
      std::vector<Dot> paired;
      std::sort(layer.begin(), layer.end(), [](const Dot& x, const Dot& y) {
        return std::pair(x.terms, x.out) < std::pair(y.terms, y.out);
      });
      for (size_t i = 0; i < layer.size(); ++i) {
        paired.push_back(layer[i]);
        if (i + 1 < layer.size() && layer[i + 1].terms == layer[i].terms) ++i;
        paired.push_back(layer[i]);
      }
      layer = std::move(paired);
    }
  }

  /// Puts a product in the first layer after those of its factors, which lie in the other buffer.
  /// Returns how many layers it takes in all.
  size_t add_node(Program& program, size_t first, size_t n, size_t side) {
    const size_t k = ring_->digits();
    Vec* const out = &buffers_.at(side)[first * k];
    if (n == 1) {
      program.leaves.push_back(out);
      return 0;
    }
    const size_t na = first_factor_degree(n), nb = n - na;
    const size_t before = add_node(program, first, na, 1 - side);
    const size_t layer = std::max(before, add_node(program, first + na, nb, 1 - side));
    program.layers.resize(std::max(program.layers.size(), layer + 1));
    const Vec *const a = &buffers_.at(1 - side)[first * k], *const b = a + na * k;
    // (X^na + a)(X^nb + b) = X^n + X^na b + X^nb a + a b.
    for (size_t j = 0; j < n; ++j) {
      const size_t i = j < nb ? 0 : j + 1 - nb;
      program.layers[layer].push_back(
          {out + j * k, a + i * k, b + (j - i) * k, j >= nb ? a + (j - nb) * k : ring_->zero(),
           j >= na ? a + j * k : ring_->zero(), std::min(j + 1, na) - i});
    }
    return layer + 1;
  }

  Ring* ring_ = nullptr;
  const std::stop_token* stop_ = nullptr;
  size_t least_transform_ = 0;
  std::vector<Program> programs_;  ///< By degree.
  std::array<std::vector<Vec>, 2> buffers_;
  TransformProduct<F> transform_;
};

}  // namespace cmcrt
