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
    for (std::vector<Node>& layer : layers_) layer.clear();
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
    // A layer of the tree at a time, so that many sums are carried together.
    ring_->neg(a, roots, n);
    for (std::vector<Node>& layer : std::span(layers_).first(list_nodes(a, n))) {
      for (const Node& node : layer) {
        multiply_plainly(node);
        ring_->flush_if_full();
      }
      ring_->flush();
      layer.clear();
    }
  }

 private:
  struct Node {
    Vec* a;
    size_t na, nb;
  };

  /// Puts each product in the first layer after those of its factors, and counts the layers.
  size_t list_nodes(Vec* a, size_t n) {
    if (n == 1) return 0;
    const size_t na = first_factor_degree(n);
    const size_t layer =
        n == 2 ? 0 : std::max(list_nodes(a, na), list_nodes(a + na * ring_->digits(), n - na));
    layers_.at(layer).push_back({a, na, n - na});
    return layer + 1;
  }

  /// (X^na + a)(X^nb + b) = X^n + X^na b + X^nb a + a b. Coefficients that are equally far from
  /// the ends of a b have equally many terms.
  CMCRT_INLINE void multiply_plainly(const Node& node) {
    Ring& ring = *ring_;
    const size_t k = ring.digits(), na = node.na, nb = node.nb, n = na + nb;
    Vec *const a = node.a, *const b = a + na * k;
    const auto coefficient = [&](size_t j) CMCRT_INLINE_LAMBDA {
      const size_t i = j < nb ? 0 : j + 1 - nb;
      return typename Ring::Dot{a + j * k, a + i * k, b + (j - i) * k,
                                j >= nb ? a + (j - nb) * k : ring.zero(),
                                j >= na ? a + j * k : ring.zero()};
    };
    const auto step = static_cast<ptrdiff_t>(k);
    const size_t most = std::min(na, nb);
    for (size_t j = 0; 2 * j + 2 <= n; ++j)
      ring.dots(coefficient(j), coefficient(n - 2 - j), {step, -step, std::min(j + 1, most)});
    ring.add(a + (n - 1) * k, b - k, a + (n - 1) * k);
  }

  Ring* ring_ = nullptr;
  const std::stop_token* stop_ = nullptr;
  size_t least_transform_ = 0;
  std::array<std::vector<Node>, 16> layers_;
  TransformProduct<F> transform_;
};

}  // namespace cmcrt
