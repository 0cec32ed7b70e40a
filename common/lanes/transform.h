// The number-theoretic transform of a polynomial in each lane.
#pragma once

#include "common/lanes/field.h"

namespace cmcrt {

template <class F>
class Transform {
 public:
  using Vec = typename F::Vec;

  /// Takes F::kLanes primes.
  explicit Transform(const TransformPrime* primes)
      : field_(column(primes, &TransformPrime::p), kMostTerms) {
    unity_.back() = field_.load(column(primes, &TransformPrime::root));
    for (size_t i = kMaxTransformLog; i-- > 0;)
      unity_[i] = field_.mul(unity_[i + 1], unity_[i + 1]);
    twiddles_.push_back(field_.one());
  }

  [[nodiscard]] const F& field() const { return field_; }

  /// Coefficients to values, in an order of its own. n is a power of 2.
  void forward(Vec* a, size_t n) {
    CMCRT_REQUIRE(std::has_single_bit(n));
    while (twiddles_.size() < n / 2) {
      const size_t size = twiddles_.size();
      const Vec root = unity_.at(std::bit_width(size) + 1);
      twiddles_.resize(2 * size);
      for (size_t i = 0; i < size; ++i) twiddles_[size + i] = field_.mul(twiddles_[i], root);
    }
    descend<true>(a, n, 0);
  }

  /// The transpose of forward, which it must follow: it leaves n times coefficient k at slot(k, n).
  void backward(Vec* a, size_t n) const {
    CMCRT_REQUIRE(std::has_single_bit(n) && twiddles_.size() >= n / 2);
    descend<false>(a, n, 0);
  }
  static size_t slot(size_t k, size_t n) { return (n - k) & (n - 1); }

 private:
  /// Blocks up to this size fit the first cache, and are done a layer at a time.
  static constexpr size_t kCachedBlock = 256;

  static typename F::Integers column(const TransformPrime* primes, uint64_t TransformPrime::*part) {
    typename F::Integers integers;
    for (unsigned i = 0; i < F::kLanes; ++i) integers[i] = primes[i].*part;
    return integers;
  }

  /// Block b of any size n holds a remainder modulo X^n - twiddles_[b]^2.
  template <bool kForward>
  void descend(Vec* a, size_t n, size_t block) const {
    if (n > kCachedBlock) {
      if (kForward) quarters<true>(a, n, block, 1);
      for (size_t i = 0; i < 4; ++i) descend<kForward>(a + i * n / 4, n / 4, 4 * block + i);
      if (!kForward) quarters<false>(a, n, block, 1);
      return;
    }
    const bool odd = std::countr_zero(n) % 2 != 0;
    if (!kForward && odd) pairs<false>(a, block * n / 2, n / 2);
    for (size_t step = 4; step <= n; step *= 4) {
      const size_t size = kForward ? 4 * n / step : odd ? 2 * step : step;
      quarters<kForward>(a, size, block * (n / size), n / size);
    }
    if (kForward && odd) pairs<true>(a, block * n / 2, n / 2);
  }

  template <bool kForward>
  CMCRT_INLINE static void butterfly(const F& field, Vec& x, Vec& y, const Vec& w) {
    const Vec left = x;
    const Vec right = kForward ? field.mul(y, w) : y;
    x = field.add(left, right);
    y = kForward ? field.sub(left, right) : field.mul(field.sub(left, right), w);
  }

  template <bool kForward>
  void pairs(Vec* a, size_t block, size_t count) const {
    const F field = field_;
    for (size_t i = 0; i < count; ++i) {
      butterfly<kForward>(field, a[2 * i], a[2 * i + 1], twiddles_[block + i]);
    }
  }

  /// Two layers on `count` consecutive blocks of size n.
  template <bool kForward>
  void quarters(Vec* a, size_t n, size_t block, size_t count) const {
    const F field = field_;
    const size_t m = n / 4;
    for (const size_t end = block + count; block < end; ++block, a += n) {
      const Vec w = twiddles_[block], w0 = twiddles_[2 * block], w1 = twiddles_[2 * block + 1];
      for (size_t i = 0; i < m; ++i) {
        Vec x0 = a[i], x1 = a[m + i], x2 = a[2 * m + i], x3 = a[3 * m + i];
        if constexpr (kForward) {
          butterfly<true>(field, x0, x2, w);
          butterfly<true>(field, x1, x3, w);
        }
        butterfly<kForward>(field, x0, x1, w0);
        butterfly<kForward>(field, x2, x3, w1);
        if constexpr (!kForward) {
          butterfly<false>(field, x0, x2, w);
          butterfly<false>(field, x1, x3, w);
        }
        a[i] = x0;
        a[m + i] = x1;
        a[2 * m + i] = x2;
        a[3 * m + i] = x3;
      }
    }
  }

  F field_;
  std::array<Vec, kMaxTransformLog + 1> unity_{};  ///< Entry k has order 2^k.
  std::vector<Vec> twiddles_;
};

}  // namespace cmcrt
