#include "common/arith/word.h"

#include <algorithm>
#include <numeric>

#include "common/lanes/word_core.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

/// With the base 2 they prove every prime below 2^64 (Sinclair, 2011).
constexpr std::array<uint64_t, 6> kSinclairBases{325, 9375, 28178, 450775, 9780504, 1795265022};

/// Miller and Rabin's test of an odd n with 2^8 < n < 2^62, for all the bases at once. FLINT's is
/// several times slower, which shows in the planning of a large job.
template <size_t kCount>
bool passes_strong_tests(uint64_t n, const std::array<uint64_t, kCount>& bases) {
  const WordCore<true> ring(&n, 1);
  const uint64_t one = ring.lift(1), minus_one = n - one;
  const int twos = std::countr_zero(n - 1);
  std::array<uint64_t, kCount> base{}, x{};
  for (size_t i = 0; i < kCount; ++i) base[i] = ring.lift(bases[i] % n), x[i] = one;
  for (uint64_t exponent = n >> twos; exponent != 0; exponent >>= 1) {
    CMCRT_UNROLL
    for (size_t i = 0; i < kCount; ++i) {
      x[i] = ring.mul(x[i], (exponent & 1) != 0 ? base[i] : one);
      base[i] = ring.mul(base[i], base[i]);
    }
  }
  for (size_t i = 0; i < kCount; ++i) {
    if (x[i] == one || bases[i] % n == 0) continue;
    for (int step = 1; step < twos && x[i] != minus_one; ++step) x[i] = ring.mul(x[i], x[i]);
    if (x[i] != minus_one) return false;
  }
  return true;
}

}  // namespace

Factorization factor(uint64_t n) {
  CMCRT_REQUIRE(n >= 1);
  Factorization result;
  // Small numbers never reach FLINT, whose table of primes takes longer to build than a small job.
  uint64_t ell = 2;
  for (; ell < (1U << 16) && ell * ell <= n; ell += ell == 2 ? 1 : 2) {
    if (n % ell != 0) continue;
    result.emplace_back(ell, 0);
    for (; n % ell == 0; n /= ell) ++result.back().second;
  }
  if (ell * ell > n) {
    if (n > 1) result.emplace_back(n, 1);
    return result;
  }
  n_factor_t found;
  n_factor_init(&found);
  n_factor(&found, n, 1);
  for (int i = 0; i < found.num; ++i) result.emplace_back(found.p[i], found.exp[i]);
  std::ranges::sort(result);
  return result;
}

bool is_prime(uint64_t n) {
  for (const uint64_t ell : {2, 3, 5, 7, 11, 13}) {
    if (n % ell == 0) return n == ell;
  }
  if (n < 289) return n > 1;
  // Neither test has an exception in its range.
  return n >> 62 != 0 ? n_is_probabprime_BPSW(n) != 0
                      : passes_strong_tests(n, std::array<uint64_t, 1>{2}) &&
                            passes_strong_tests(n, kSinclairBases);
}

std::vector<uint32_t> primes_up_to(uint32_t bound) {
  std::vector<uint32_t> primes;
  std::vector<bool> composite(size_t{bound} + 1);
  for (uint64_t n = 2; n <= bound; ++n) {
    if (composite[n]) continue;
    primes.push_back(n);
    for (uint64_t multiple = n * n; multiple <= bound; multiple += n) composite[multiple] = true;
  }
  return primes;
}

int kronecker(int64_t D, uint64_t ell) {
  if (ell != 2) return n_jacobi(D, ell);
  if (D % 2 == 0) return 0;
  return (D & 7) == 1 || (D & 7) == 7 ? 1 : -1;
}

uint64_t squarefree_part(uint64_t n) {
  uint64_t part = 1;
  for (const auto& [ell, exponent] : factor(n)) part *= exponent % 2 == 0 ? 1 : ell;
  return part;
}

uint64_t floor_root(uint64_t n) { return n_sqrt(n); }

unsigned conductor_valuation(int64_t D, uint64_t ell) {
  if (ell != 2) return valuation(-D, ell) / 2;
  unsigned exponent = 0;
  for (; (D & 15) == 0 || (D & 15) == 4; D /= 4) ++exponent;
  return exponent;
}

uint64_t power_mod(uint64_t a, uint64_t exponent, uint64_t m) {
  return n_powmod2_ui_preinv(a % m, exponent, m, n_preinvert_limb(m));
}

uint64_t inverse_mod(uint64_t a, uint64_t m) {
  CMCRT_REQUIRE(m > 1 && std::gcd(a, m) == 1);
  return n_invmod(a % m, m);
}

std::optional<uint64_t> square_root(uint64_t a, uint64_t p) {
  CMCRT_REQUIRE(a < p && is_prime(p));
  if (a == 0) return 0;
  const uint64_t root = n_sqrtmod(a, p);
  if (root == 0) return std::nullopt;
  return std::min(root, p - root);
}

}  // namespace cmcrt
