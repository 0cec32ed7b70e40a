// Power series with one transform prime in each lane.
#pragma once

#include "common/lanes/packed.h"
#include "common/lanes/transform.h"

namespace cmcrt {

/// F is a Field::Lazy.
template <class F>
class SeriesRing : public F {
 public:
  using Vec = typename F::Vec;
  /// Coefficients from the constant term up; its length is its precision.
  using Series = std::vector<Vec>;

  /// Takes F::kLanes primes.
  explicit SeriesRing(const TransformPrime* primes) : SeriesRing(Transform<F>(primes)) {}

  [[nodiscard]] Vec reciprocal(uint64_t k) const {
    return this->tabulate([k](uint64_t p) { return inverse_mod(k, p); });
  }

  /// The sum of a[i] b[step i] over i < count.
  [[nodiscard]] Vec dot(const Vec* a, const Vec* b, ptrdiff_t step, size_t count) const {
    constexpr size_t kParts = Pack::kParts;
    const F& field = pack_.field();
    const auto next = [&](const Vec*& from, ptrdiff_t stride) CMCRT_INLINE_LAMBDA {
      const Vec* const at = std::exchange(from, from + ptrdiff_t{kParts} * stride);
      return Pack::each([&](unsigned k) CMCRT_INLINE_LAMBDA { return at[k * stride]; });
    };
    Vec total{};
    if (count >= 2 * kParts) {
      auto totals = pack_.zero();
      while (count >= kParts) {
        size_t terms = std::min<size_t>(count / kParts, Transform<F>::kTerms);
        count -= terms * kParts;
        auto sum = pack_.product(next(a, 1), next(b, step));
        while (--terms > 0) pack_.mac(sum, next(a, 1), next(b, step));
        totals = pack_.add(totals, pack_.reduce(sum));
      }
      for (const Vec& part : totals.parts) total = field.add(total, part);
    }
    auto sum = field.product(total, field.one());
    for (; count > 0; --count, ++a, b += step) field.mac(sum, *a, *b);
    return field.reduce(sum);
  }

  /// The sum of a[i] b[top - stride i] over first <= i <= last.
  [[nodiscard]] Vec convolve(const Series& a, const Series& b, size_t first, size_t last,
                             size_t top, size_t stride = 1) const {
    if (first > last) return Vec{};
    return dot(&a[first], &b[top - stride * first], -static_cast<ptrdiff_t>(stride),
               last + 1 - first);
  }

  // A product goes through the values of its factors, which must be at least as many as its
  // coefficients.

  /// Replaces a polynomial by that many of its values.
  void to_values(Series& a, size_t count) {
    const F field = *this;
    const Vec* const values = evaluate(a, count);
    a.resize(count);
    for (size_t i = 0; i < count; ++i) a[i] = field.reduce_small(values[i]);
  }

  /// Replaces values by the first coefficients of their polynomial.
  void to_coefficients(Series& a, size_t length) {
    std::ranges::copy(a, room_for(a.size()));
    interpolate(a.size(), a, length);
  }

  /// Multiplies a by the polynomial with these values, and keeps `length` coefficients.
  void multiply(Series& a, const Series& values, size_t length) {
    const F field = *this;
    Vec* const own = evaluate(a, values.size());
    for (size_t i = 0; i < values.size(); ++i) own[i] = field.mul(own[i], values[i]);
    interpolate(values.size(), a, length);
  }

  /// The first `length` coefficients of a b; at most as many as that has.
  Series product(Series a, Series b, size_t length) {
    to_values(b, truncated_size(a.size() + b.size() - 1));
    multiply(a, b, length);
    return a;
  }
  using F::product;

  /// Calls use(k, a^k) for k from 1 to `count`, to the precision of a.
  template <class Function>
  void for_each_power(const Series& a, size_t count, Function use) {
    Series factor = a, power = a;
    if (count > 1) to_values(factor, truncated_size(2 * a.size() - 1));
    for (size_t k = 1; use(k, power), k < count; ++k) multiply(power, factor, a.size());
  }

 private:
  using Pack = Packed<F>;

  explicit SeriesRing(Transform<F> transform)
      : F(transform.field()), transform_(std::move(transform)), pack_(transform_.field()) {}

  Vec* room_for(size_t count) {
    room_.resize(std::max(room_.size(), std::bit_ceil(count)));
    return room_.data();
  }

  /// Leaves that many values of a in the room, unreduced.
  Vec* evaluate(const Series& a, size_t count) {
    Vec* const values = room_for(count);
    transform_.prepare(count);
    transform_.forward(values, a.data(), a.size(), count);
    return values;
  }

  /// Sets a to the first coefficients of the polynomial with the values in the room.
  void interpolate(size_t count, Series& a, size_t length) {
    const F field = *this;
    Vec* const values = room_.data();
    transform_.backward(values, count);
    const Vec scale = transform_.reciprocal(std::bit_ceil(count));
    a.resize(length);
    for (size_t i = 0; i < length; ++i) a[i] = field.mul(values[i], scale);
  }

  Transform<F> transform_;
  Pack pack_;
  Series room_;  ///< For a transform, which takes a power of 2.
};

}  // namespace cmcrt
