// A polynomial from its roots, one prime in each lane.
#pragma once

#include "common/lanes/packed.h"
#include "worker/kernels/transform_product.h"

namespace cmcrt {

template <class F>
class ProductTree {
 public:
  using Vec = typename F::Vec;

  /// Replaces n >= 1 roots by the coefficients of their monic polynomial, without the leading 1.
  /// Needs kProductTerms.
  void from_roots(const F& field, Vec* a, size_t n, const std::stop_token& stop) {
    // A product takes 2n + 1, and Karatsuba's temporaries about 4 times its factors' length.
    if (scratch_.size() < 4 * n + 128) scratch_.resize(4 * n + 128);
    descend(field, a, n, stop);
  }

 private:
  /// Factors at least this long go by transform; set by BM_Products in bench/kernels.cpp.
  static constexpr size_t kTransformLength = 400;

  void descend(const F& field, Vec* a, size_t n, const std::stop_token& stop) {
    if (n <= 4) {  // One factor at a time.
      a[0] = field.neg(a[0]);
      for (size_t degree = 1; degree < n; ++degree) {
        const Vec constant = field.neg(a[degree]);
        a[degree] = field.add(a[degree - 1], constant);
        for (size_t i = degree - 1; i > 0; --i)
          a[i] = field.add(a[i - 1], field.mul(a[i], constant));
        a[0] = field.mul(a[0], constant);
      }
      return;
    }
    const size_t nb = n / 2, na = n - nb;
    Vec* b = a + na;
    descend(field, a, na, stop);
    descend(field, b, nb, stop);
    // (X^na + a)(X^nb + b) = X^n + X^na b + X^nb a + a b.
    Vec* product = scratch_.data();
    if (nb >= kTransformLength) {
      throw_if_stopped(stop);
      transform_.multiply(field, a, na, b, nb, product);
    } else {
      multiply(field, a, na, b, nb, product, product + n);
    }
    product[n - 1] = Vec{};
    for (size_t i = 0; i < na; ++i) product[nb + i] = field.add(product[nb + i], a[i]);
    for (size_t i = 0; i < nb; ++i) b[i] = field.add(product[na + i], b[i]);
    for (size_t i = 0; i < na; ++i) a[i] = product[i];
  }

  /// Requires nb <= kProductTerms. A pack of neighbouring coefficients shares each factor from a.
  static void multiply_plainly(const F& field, const Vec* a, size_t na, const Vec* b, size_t nb,
                               Vec* result) {
    CMCRT_REQUIRE(nb <= kProductTerms);
    using Pack = Packed<F>;
    constexpr size_t kMargin = Pack::kParts - 1;
    const Pack pack(field);
    std::array<typename F::Word, (kProductTerms + 2 * kMargin + 1) * F::kLanes> padded;
    for (size_t i = 0; i < nb + 2 * kMargin; ++i) {
      F::put(&padded[i * F::kLanes], i - kMargin < nb ? b[i - kMargin] : Vec{});
    }
    const size_t length = na + nb - 1;
    for (size_t k = 0; k < length; k += Pack::kParts) {
      const auto window = [&](size_t i) {
        return Pack::each(
            [&](unsigned part) { return F::fetch(&padded[(k + part + kMargin - i) * F::kLanes]); });
      };
      size_t i = k < nb ? 0 : k - nb + 1;
      auto sum = pack.product(window(i), a[i]);
      for (const size_t last = std::min(k + kMargin, na - 1); i++ < last;)
        pack.mac(sum, window(i), a[i]);
      const auto reduced = pack.reduce(sum);
      CMCRT_UNROLL
      for (unsigned part = 0; part < Pack::kParts; ++part) {
        if (k + part < length) result[k + part] = reduced[part];
      }
    }
  }

  /// Karatsuba. Requires nb <= na <= nb + 1; writes na + nb - 1 coefficients.
  static void multiply(const F& shared, const Vec* a, size_t na, const Vec* b, size_t nb,
                       Vec* result, Vec* scratch) {
    CMCRT_REQUIRE(nb <= na && na <= nb + 1);
    const F field = shared;
    if (nb <= kProductTerms) return multiply_plainly(field, a, na, b, nb, result);
    const size_t m = (na + 1) / 2;
    Vec* sum_a = scratch;
    Vec* sum_b = sum_a + m;
    Vec* middle = sum_b + m;
    for (size_t i = 0; i < m; ++i) {
      sum_a[i] = m + i < na ? field.add(a[i], a[m + i]) : a[i];
      sum_b[i] = m + i < nb ? field.add(b[i], b[m + i]) : b[i];
    }
    multiply(field, sum_a, m, sum_b, m, middle, middle + 2 * m);
    multiply(field, a, m, b, m, result, middle + 2 * m);
    multiply(field, a + m, na - m, b + m, nb - m, result + 2 * m, middle + 2 * m);
    result[2 * m - 1] = Vec{};
    const size_t high = na + nb - 2 * m - 1;
    for (size_t i = 0; i + 1 < 2 * m; ++i) {
      middle[i] =
          field.sub(middle[i], i < high ? field.add(result[i], result[2 * m + i]) : result[i]);
    }
    for (size_t i = 0; i + 1 < 2 * m; ++i) result[m + i] = field.add(result[m + i], middle[i]);
  }

  std::vector<Vec> scratch_;
  TransformProduct<F> transform_;
};

}  // namespace cmcrt
