#include "common/arith/partial_factors.h"

#include <algorithm>

#include "common/arith/big_field.h"
#include "common/arith/word.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

// A search that finds nothing in the largest input takes under a second.
constexpr int64_t kEcmFactorBits = 32;
constexpr size_t kLargestEcmInputBits = 4096;

}  // namespace

PartialFactors factor_partly(Integer n) {
  PartialFactors result;
  const auto take = [&](const Integer& prime) {
    if (remove_factor(n, prime) > 0) result.primes.push_back(prime);
  };
  if (!n.fits_ulong_p()) {
    for (const uint32_t ell : primes_up_to(1 << 16)) {
      if (residue(n, ell) == 0) take(ell);
    }
  }
  if (!n.fits_ulong_p() && is_probable_prime(n)) take(Integer(n));
  if (!n.fits_ulong_p() && bit_length(n) <= kLargestEcmInputBits) {
    Flint<fmpz_factor_struct> factors(fmpz_factor_init);
    fmpz_factor_smooth(factors, Fmpz(n), kEcmFactorBits, /*proved=*/0);
    for (int64_t i = 0; i < factors->num; ++i) {
      const Integer divisor = to_integer(factors->p + i);
      if (is_probable_prime(divisor)) take(divisor);
    }
  }
  if (n.fits_ulong_p()) {
    for (const auto& [prime, exponent] : factor(n.get_ui())) take(prime);
  }
  std::ranges::sort(result.primes);
  result.rest = n;
  return result;
}

}  // namespace cmcrt
