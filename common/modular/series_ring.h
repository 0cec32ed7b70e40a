// Power series with one transform prime in each lane.
#pragma once

#include "common/lanes/packed.h"
#include "common/lanes/transform.h"

namespace cmcrt {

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

  /// The sum of a[i] b[top - stride i] over first <= i <= last.
  [[nodiscard]] Vec convolve(const Series& a, const Series& b, size_t first, size_t last,
                             size_t top, size_t stride = 1) const {
    using Pack = Packed<F>;
    const Pack pack(*this);
    const F& field = pack.field();
    Vec total{};
    size_t i = first;
    const auto left = [&] { return Pack::each([&](unsigned k) { return a[i + k]; }); };
    const auto right = [&] {
      return Pack::each([&](unsigned k) { return b[top - stride * (i + k)]; });
    };
    while (i + 2 * Pack::kParts <= last) {
      auto sum = pack.product(left(), right());
      const size_t end =
          std::min(last + 1 - Pack::kParts, i + (Transform<F>::kTerms - 1) * Pack::kParts);
      while ((i += Pack::kParts) <= end) pack.mac(sum, left(), right());
      const auto reduced = pack.reduce(sum);
      for (const Vec& part : reduced.parts) total = field.add(total, part);
    }
    auto sum = field.product(total, field.one());
    for (; i <= last; ++i) field.mac(sum, a[i], b[top - stride * i]);
    return field.reduce(sum);
  }

  /// Calls use(k, a^k) for k from 1 to `count`, to the precision of a.
  template <class Function>
  void for_each_power(const Series& a, size_t count, Function use) {
    const size_t size = truncated_size(2 * a.size() - 1);
    Series factor = a, power = a;
    to_values(factor, size);
    for (size_t k = 1; use(k, power), k < count; ++k) {
      to_values(power, size);
      for (size_t i = 0; i < size; ++i) power[i] = this->mul(power[i], factor[i]);
      to_coefficients(power, a.size());
    }
  }

  /// Replaces a polynomial by that many of its values, as digits.
  void to_values(Series& a, size_t count) {
    const F field = *this;
    const size_t length = a.size();
    a.resize(std::bit_ceil(count));
    transform_.prepare(count);
    transform_.forward(a.data(), length, count);
    a.resize(count);
    for (Vec& value : a) value = field.as_digit(field.reduce_small(value));
  }

  /// Replaces tight values by the first coefficients of their polynomial, as digits.
  void to_coefficients(Series& a, size_t length) const {
    const F field = *this;
    const size_t count = a.size();
    a.resize(std::bit_ceil(count));
    transform_.backward(a.data(), count);
    const Vec scale = transform_.reciprocal(a.size());
    a.resize(length);
    for (Vec& coefficient : a) coefficient = field.as_digit(field.mul(coefficient, scale));
  }

 private:
  explicit SeriesRing(Transform<F> transform)
      : F(transform.field()), transform_(std::move(transform)) {}

  Transform<F> transform_;
};

}  // namespace cmcrt
