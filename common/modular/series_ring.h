// Power series modulo a word-sized prime.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/arith/word.h"

namespace cmcrt {

/// Coefficients from the constant term up; its length is its precision.
using Series = std::vector<uint64_t>;

class SeriesRing {
 public:
  /// Below 2^55, so that 2^18 products add up in two words.
  static constexpr unsigned kPrimeBits = 55;

  explicit SeriesRing(uint64_t p) : p_(p) {}

  [[nodiscard]] uint64_t prime() const { return p_; }
  [[nodiscard]] uint64_t add(uint64_t a, uint64_t b) const {
    return a + b >= p_ ? a + b - p_ : a + b;
  }
  [[nodiscard]] uint64_t sub(uint64_t a, uint64_t b) const { return a >= b ? a - b : a + p_ - b; }
  [[nodiscard]] uint64_t mul(uint64_t a, uint64_t b) const { return multiply_mod(a, b, p_); }

  /// The sum of a[i] b[top - stride i] over first <= i <= last.
  [[nodiscard]] uint64_t convolve(const Series& a, const Series& b, size_t first, size_t last,
                                  size_t top, size_t stride = 1) const;

  /// The first `length` coefficients of a b. Requires that both have as many.
  [[nodiscard]] Series multiply(const Series& a, const Series& b, size_t length) const;
  /// To the precision of a. These require exponent >= 1, and a[0] != 0.
  [[nodiscard]] Series power(const Series& a, uint64_t exponent) const;
  [[nodiscard]] Series inverse(const Series& a) const;

 private:
  uint64_t p_;
};

}  // namespace cmcrt
