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
      const size_t end = std::min(last + 1 - Pack::kParts, i + (kMostTerms - 1) * Pack::kParts);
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
    const size_t n = std::bit_ceil(2 * a.size() - 1);
    Series factor(n), work(n), power = a;
    const Vec scale = reciprocal(n);
    for (size_t i = 0; i < a.size(); ++i) factor[i] = this->mul(a[i], scale);
    transform_.forward(factor.data(), n);
    for (size_t k = 1; use(k, power), k < count; ++k) {
      for (size_t i = 0; i < n; ++i) work[i] = i < a.size() ? power[i] : Vec{};
      transform_.forward(work.data(), n);
      for (size_t i = 0; i < n; ++i) work[i] = this->mul(work[i], factor[i]);
      transform_.backward(work.data(), n);
      for (size_t i = 0; i < a.size(); ++i) power[i] = work[Transform<F>::slot(i, n)];
    }
  }

 private:
  explicit SeriesRing(Transform<F> transform)
      : F(transform.field()), transform_(std::move(transform)) {}

  Transform<F> transform_;
};

}  // namespace cmcrt
