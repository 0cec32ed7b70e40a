#include "common/modular/series_ring.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

nmod_t modulus(uint64_t p) {
  nmod_t result;
  nmod_init(&result, p);
  return result;
}

}  // namespace

uint64_t SeriesRing::convolve(const Series& a, const Series& b, size_t first, size_t last,
                              size_t top, size_t stride) const {
  Uint128 sum = 0;
  for (size_t i = first; i <= last; ++i) sum += Uint128{a[i]} * b[top - stride * i];
  return static_cast<uint64_t>(sum % p_);
}

Series SeriesRing::multiply(const Series& a, const Series& b, size_t length) const {
  Series result(length);
  if (length < 400) {  // FLINT packs the series into integers, which pays only for long ones.
    for (size_t k = 0; k < length; ++k) result[k] = convolve(a, b, 0, k, k);
  } else {
    const auto n = static_cast<slong>(length);
    _nmod_poly_mullow(result.data(), a.data(), n, b.data(), n, n, modulus(p_));
  }
  return result;
}

Series SeriesRing::power(const Series& a, uint64_t exponent) const {
  if (exponent == 1) return a;
  const Series half = power(a, exponent / 2);
  const Series square = multiply(half, half, a.size());
  return exponent % 2 == 0 ? square : multiply(square, a, a.size());
}

Series SeriesRing::inverse(const Series& a) const {
  Series result(a.size());
  result[0] = inverse_mod(a[0], p_);
  for (size_t k = 1; k < a.size(); ++k)
    result[k] = mul(p_ - result[0], convolve(a, result, 1, k, k));
  return result;
}

}  // namespace cmcrt
