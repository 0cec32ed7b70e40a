// Long products of polynomials, one prime in each lane. CRT primes have no roots of unity to speak
// of, so the product is formed over Z, modulo two or three transform primes.
#pragma once

#include "common/lanes/transform.h"

namespace cmcrt {

template <class F>
class TransformProduct {
 public:
  using Vec = typename F::Vec;

  /// Writes the na + nb - 1 coefficients of a b.
  void multiply(const F& field, const Vec* a, size_t na, const Vec* b, size_t nb, Vec* result) {
    const size_t length = na + nb - 1;
    const size_t n = std::bit_ceil(length);
    const uint64_t p = *std::ranges::max_element(field.primes());
    const size_t count = (2 * std::bit_width(p) + std::bit_width(n)) / F::kWideBits + 1;
    prepare(count);
    // Garner's mixed radix: the product is the sum of digits_[i] times the primes before i.
    std::fill_n(result, length, Vec{});
    typename F::Integers place = F::repeated(1);
    for (size_t i = 0; i < count; ++i) {
      const Wide g = transforms_[i].field();
      const uint64_t modulus = g.primes()[0];
      evaluate(field, i, a, na, n, left_);
      evaluate(field, i, b, nb, n, right_);
      for (size_t k = 0; k < n; ++k) left_[k] = g.mul(left_[k], right_[k]);
      transforms_[i].backward(left_.data(), n);
      const Vec scale = g.lift(g.load(F::repeated(modulus - (modulus - 1) / n)));  // 1 / n
      const Vec weight = F::raw(place.data());
      digits_[i].resize(length);
      for (size_t k = 0; k < length; ++k) {
        Vec digit = g.mul(left_[Transform<Wide>::slot(k, n)], scale);
        for (size_t j = 0; j < i; ++j) digit = g.mul(g.sub(digit, digits_[j][k]), inverses_[i][j]);
        digits_[i][k] = g.canonical(digit);
        result[k] = field.add(result[k], field.mul(digits_[i][k], weight));
      }
      for (unsigned lane = 0; lane < F::kLanes; ++lane) {
        place[lane] = multiply_mod(place[lane], modulus, field.primes()[lane]);
      }
    }
  }

 private:
  using Wide = typename F::Wide;
  static constexpr size_t kMostPrimes = 3;

  void prepare(size_t count) {
    if (primes_.empty()) primes_ = transform_primes(F::kWideBits, kMostPrimes);
    for (size_t i = transforms_.size(); i < count; ++i) {
      std::array<TransformPrime, F::kLanes> copies;
      copies.fill(primes_[i]);
      const Wide& g = transforms_.emplace_back(copies.data()).field();
      for (size_t j = 0; j < i; ++j) {
        inverses_[i][j] = g.load(F::repeated(inverse_mod(primes_[j].p, primes_[i].p)));
      }
    }
  }

  /// The transform of the internal forms of a, taken as integers.
  void evaluate(const F& field, size_t i, const Vec* a, size_t length, size_t n,
                std::vector<Vec>& out) {
    const Wide g = transforms_[i].field();
    if (out.size() < n) out.resize(n);
    for (size_t k = 0; k < length; ++k) out[k] = g.mul(field.canonical(a[k]), g.one());
    for (size_t k = length; k < n; ++k) out[k] = Vec{};
    transforms_[i].forward(out.data(), n);
  }

  std::vector<TransformPrime> primes_;
  std::vector<Transform<Wide>> transforms_;
  std::array<std::array<Vec, kMostPrimes>, kMostPrimes> inverses_{};
  std::vector<Vec> left_, right_;
  std::array<std::vector<Vec>, kMostPrimes> digits_;
};

}  // namespace cmcrt
