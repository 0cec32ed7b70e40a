#include "common/lanes/transform_primes.h"

#include "common/arith/word.h"

namespace cmcrt {

std::vector<TransformPrime> transform_primes(unsigned bits, size_t count) {
  std::vector<TransformPrime> primes(count);
  for (uint64_t k = (uint64_t{1} << (bits - kMaxTransformLog)) - 1; count > 0; --k) {
    const uint64_t p = (k << kMaxTransformLog) + 1;
    if (!is_prime(p)) continue;
    int64_t non_square = 3;
    while (kronecker(non_square, p) != -1) ++non_square;
    primes[--count] = {p, power_mod(non_square, k, p)};
  }
  return primes;
}

}  // namespace cmcrt
