#include "common/lanes/transform_primes.h"

#include <array>
#include <mutex>

#include "common/arith/word.h"

namespace cmcrt {

std::vector<TransformPrime> transform_primes(unsigned bits, size_t count) {
  CMCRT_REQUIRE(bits >= 46 && bits <= 62 && count <= 1000);
  static std::mutex mutex;
  // By size, and then decreasing. Never destroyed, as a host may exit while a call runs.
  static auto& found = *new std::array<std::vector<TransformPrime>, 63>;
  const std::lock_guard lock(mutex);
  std::vector<TransformPrime>& primes = found.at(bits);
  uint64_t k = (primes.empty() ? uint64_t{1} << bits : primes.back().p) >> kMaxTransformLog;
  while (primes.size() < count) {
    const uint64_t p = (--k << kMaxTransformLog) + 1;
    if (!is_prime(p)) continue;
    int64_t non_square = 3;
    while (kronecker(non_square, p) != -1) ++non_square;
    primes.push_back({p, power_mod(non_square, k, p)});
  }
  return {primes.rend() - static_cast<ptrdiff_t>(count), primes.rend()};
}

}  // namespace cmcrt
