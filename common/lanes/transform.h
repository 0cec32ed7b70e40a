// The truncated number-theoretic transform (van der Hoeven) of a polynomial in each lane. Its
// butterflies reduce nothing: transform primes leave room for 32 units, and a layer adds one.
#pragma once

#include "common/lanes/field.h"

namespace cmcrt {

/// F is a Field::Lazy. With kOnePrime all lanes have the same prime, and share their twiddles.
template <class F, bool kOnePrime = false>
class Transform {
 public:
  using Vec = typename F::Vec;
  /// The field has room for sums of this many products of tight values, or that many of digits.
  static constexpr unsigned kTerms = 16, kDigitTerms = 48;

  /// Takes one prime, or else F::kLanes, below 2^F::kTransformBits.
  explicit Transform(const TransformPrime* primes)
      : field_(column(primes, &TransformPrime::p), kTerms) {
    reciprocals_[0] = field_.one();
    reciprocals_[1] = field_.tabulate([](uint64_t p) { return (p + 1) / 2; });
    for (size_t i = 2; i <= kMaxTransformLog; ++i)
      reciprocals_[i] = field_.mul(reciprocals_[i - 1], reciprocals_[1]);
    unity_.back() = field_.load(column(primes, &TransformPrime::root));
    for (size_t i = kMaxTransformLog; i-- > 0;)
      unity_[i] = field_.mul(unity_[i + 1], unity_[i + 1]);
    keep(field_.neg(field_.one()));
    keep(field_.one());
  }

  [[nodiscard]] const F& field() const { return field_; }
  /// Requires a power of 2 up to 2^kMaxTransformLog.
  [[nodiscard]] Vec reciprocal(size_t n) const { return reciprocals_.at(std::countr_zero(n)); }

  /// Makes the twiddles for up to `count` values.
  void prepare(size_t count) {
    for (size_t size = twiddles_.size() - 1; 2 * size < count; size *= 2) {
      const Vec root = field_.lift(unity_.at(std::bit_width(size) + 1));
      twiddles_.reserve(2 * size + 1);
      for (size_t block = 0; block < size; ++block) keep(field_.mul(twiddle(block).w, root));
    }
  }

  // Both directions need prepare(count), and room for bit_ceil(count) entries. If `count` is a
  // power of 2, the values are those of the polynomial modulo X^count - 1.

  /// From `length` <= `count` coefficients of up to 9 units to `count` values, in an order of its
  /// own. They may go only to reduce_small, and to mul with a factor that has been through that.
  void forward(Vec* a, const Vec* from, size_t length, size_t count) const {
    CMCRT_REQUIRE(length <= count && count >= 1 && count <= 2 * (twiddles_.size() - 1));
    const size_t n = std::bit_ceil(count), m = n / 4;
    if (2 * length > n || n < 4 || n > kTightBlock) {
      for (size_t i = 0; i < n; ++i) a[i] = i < length ? from[i] : Vec{};
      return forward_part(a, n, 0, count);
    }
    // The first layer only copies, so it is done with the second.
    const F field = field_;
    const Twiddle w = twiddle(1), one = twiddle(0);
    for (size_t i = 0; i < m; ++i) {
      Vec x0 = i < length ? from[i] : Vec{}, x1 = x0, x2 = x0, x3 = x0;
      if (m + i < length) {
        x3 = x1 = from[m + i];
        field.butterfly(x0, x1, one);
        field.butterfly(x2, x3, w);
      }
      a[i] = x0;
      a[m + i] = x1;
      a[2 * m + i] = x2;
      a[3 * m + i] = x3;
    }
    if (count == n) return descend<true>(a, m, 0, 4);
    for (size_t i = 0; i * m < count; ++i)
      forward_part(a + i * m, m, i, std::min(m, count - i * m));
  }
  void forward(Vec* a, size_t length, size_t count) const { forward(a, a, length, count); }

  /// From `count` products, or values of up to 2 units, to bit_ceil(count) times the coefficients.
  /// Those have up to 4 units, and may go only to mul and reduce_small.
  void backward(Vec* a, size_t count) const {
    CMCRT_REQUIRE(count >= 1 && count <= 2 * (twiddles_.size() - 1));
    const size_t n = std::bit_ceil(count);
    for (size_t i = count; i < n; ++i) a[i] = Vec{};
    backward_part(a, n, 0, count);
  }

 private:
  using Twiddle = typename F::Twiddle;
  using Kept = std::conditional_t<kOnePrime, std::array<typename F::Word, 2>, Twiddle>;
  /// Blocks up to this size fit the first cache, and are done a layer at a time.
  static constexpr size_t kCachedBlock = 256;
  /// Entries are reduced on their way into a block of this size or twice it: 9 + 17 <= 32.
  static constexpr size_t kTightBlock = size_t{1} << 16;

  static typename F::Integers column(const TransformPrime* primes, uint64_t TransformPrime::*part) {
    typename F::Integers integers;
    for (unsigned i = 0; i < F::kLanes; ++i) integers[i] = primes[kOnePrime ? 0 : i].*part;
    return integers;
  }

  void keep(const Vec& w) {
    const Twiddle both = field_.twiddle(w);
    if constexpr (kOnePrime) {
      std::array<typename F::Word, 2 * F::kLanes> words;
      F::put(words.data(), both.w);
      F::put(words.data() + F::kLanes, both.quotient);
      twiddles_.push_back({words[0], words[F::kLanes]});
    } else {
      twiddles_.push_back(both);
    }
  }
  CMCRT_INLINE Twiddle kept(size_t index) const {
    if constexpr (kOnePrime) {
      return {F::splat(twiddles_[index][0]), F::splat(twiddles_[index][1])};
    } else {
      return twiddles_[index];
    }
  }
  /// Block b of any size n holds a remainder modulo X^n - twiddle(b)^2.
  CMCRT_INLINE Twiddle twiddle(size_t block) const { return kept(block + 1); }
  /// -1 / twiddle(block).
  CMCRT_INLINE Twiddle mirror(size_t block) const {
    return kept(block == 0 ? 0 : (block ^ (~size_t{0} >> 1 >> std::countl_zero(block))) + 1);
  }

  /// The first `count` values of a block.
  void forward_part(Vec* a, size_t n, size_t block, size_t count) const {
    if (count == n) return descend<true>(a, n, block);
    const F field = field_;
    const size_t half = n / 2;
    const Twiddle w = twiddle(block);
    for (size_t i = 0; i < half; ++i) field.butterfly(a[i], a[half + i], w);
    if (half == kTightBlock) tighten(a, n);
    forward_part(a, half, 2 * block, std::min(half, count));
    if (count > half) forward_part(a + half, half, 2 * block + 1, count - half);
  }

  /// A block begins with `count` values, and goes on with n times its later coefficients, which
  /// are tight. It is left with n times its first `count` coefficients.
  void backward_part(Vec* a, size_t n, size_t block, size_t count) const {
    if (count == n) return descend<false>(a, n, block);
    if (count == 0) return;
    const F field = field_;
    const size_t half = n / 2;
    Vec* const b = a + half;
    const Twiddle w = twiddle(block);
    if (count < half) {
      for (size_t i = count; i < half; ++i)
        a[i] = field.mul(field.plus(a[i], field.times(b[i], w)), reciprocals_[1]);
      backward_part(a, half, 2 * block, count);
      for (size_t i = 0; i < count; ++i) {
        a[i] = field.reduce_small(
            field.template minus<1>(field.plus(a[i], a[i]), field.times(b[i], w)));
      }
      return;
    }
    descend<false>(a, half, 2 * block);
    for (size_t i = count - half; i < half; ++i) {
      b[i] = field.reduce_small(field.template minus<1>(a[i], field.times(b[i], w)));
      a[i] = field.reduce_small(field.plus(a[i], b[i]));
    }
    backward_part(b, half, 2 * block + 1, count - half);
    const Twiddle back = mirror(block);
    for (size_t i = 0; i < count - half; ++i) {
      unbutterfly<4>(field, a[i], b[i], back);
      a[i] = field.reduce_small(a[i]);
    }
  }

  void tighten(Vec* a, size_t n) const {
    const F field = field_;
    for (size_t i = 0; i < n; ++i) a[i] = field.reduce_small(a[i]);
  }

  /// All layers of `blocks` consecutive blocks of size n.
  template <bool kForward>
  void descend(Vec* a, size_t n, size_t block, size_t blocks = 1) const {
    if (n * blocks > kCachedBlock && blocks > 1) {
      for (size_t i = 0; i < blocks; ++i) descend<kForward>(a + i * n, n, block + i);
      return;
    }
    if (n > kCachedBlock) {
      if (kForward && (n == kTightBlock || n == 2 * kTightBlock)) tighten(a, n);
      if (kForward) quarters<true>(a, n, block, 1);
      descend<kForward>(a, n / 4, 4 * block, 4);
      if (!kForward) quarters<false>(a, n, block, 1);
      return;
    }
    const bool odd = std::countr_zero(n) % 2 != 0;
    if (!kForward && odd) pairs<false>(a, block * n / 2, blocks * n / 2);
    for (size_t step = 4; step <= n; step *= 4) {
      const size_t size = kForward ? n >> (std::countr_zero(step) - 2) : odd ? 2 * step : step;
      const size_t count = n >> std::countr_zero(size);
      quarters<kForward>(a, size, block * count, blocks * count);
    }
    if (kForward && odd) pairs<true>(a, block * n / 2, blocks * n / 2);
  }

  /// For x and y of up to kUnits: x + y, and one unit.
  template <unsigned kUnits>
  CMCRT_INLINE static void unbutterfly(const F& field, Vec& x, Vec& y, const Twiddle& back) {
    const Vec sum = field.plus(x, y);
    y = field.times(field.template minus<kUnits>(y, x), back);
    x = sum;
  }

  template <bool kForward>
  void pairs(Vec* a, size_t block, size_t count) const {
    const F field = field_;
    for (const size_t end = block + count; block < end; ++block, a += 2) {
      Vec x = a[0], y = a[1];
      if constexpr (kForward) {
        field.butterfly(x, y, twiddle(block));
      } else {
        unbutterfly<2>(field, x, y, mirror(block));
      }
      a[0] = x;
      a[1] = y;
    }
  }

  /// Two layers on `count` consecutive blocks of size n. Backwards it takes 4 units, and leaves 2.
  template <bool kForward>
  void quarters(Vec* a, size_t n, size_t block, size_t count) const {
    const F field = field_;
    const size_t m = n / 4;
    for (const size_t end = block + count; block < end; ++block, a += n) {
      const Twiddle w = kForward ? twiddle(block) : mirror(block),
                    w0 = kForward ? twiddle(2 * block) : mirror(2 * block),
                    w1 = kForward ? twiddle(2 * block + 1) : mirror(2 * block + 1);
      for (size_t i = 0; i < m; ++i) {
        Vec x0 = a[i], x1 = a[m + i], x2 = a[2 * m + i], x3 = a[3 * m + i];
        if constexpr (kForward) {
          field.butterfly(x0, x2, w);
          field.butterfly(x1, x3, w);
          field.butterfly(x0, x1, w0);
          field.butterfly(x2, x3, w1);
        } else {
          unbutterfly<4>(field, x0, x1, w0);
          unbutterfly<4>(field, x2, x3, w1);
          unbutterfly<8>(field, x0, x2, w);
          unbutterfly<1>(field, x1, x3, w);
          x0 = field.reduce_small(x0);
        }
        a[i] = x0;
        a[m + i] = x1;
        a[2 * m + i] = x2;
        a[3 * m + i] = x3;
      }
    }
  }

  F field_;
  std::array<Vec, kMaxTransformLog + 1> reciprocals_{};  ///< Of 2^k.
  std::array<Vec, kMaxTransformLog + 1> unity_{};        ///< Entry k has order 2^k.
  std::vector<Kept> twiddles_;                           ///< -1, and then that of each block.
};

}  // namespace cmcrt
