#include "coordinator/choice/prime_sieve.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "common/arith/word.h"

namespace cmcrt {
namespace {

constexpr uint32_t kLargestV = 120;
constexpr uint32_t kSieveLimit = 200;  // Below kMinCrtPrime, so no prime is sieved out.

/// 0 for a v that may not be used.
double curves_for(const Plan& plan, uint32_t v) {
  const int64_t D = plan.D;
  if (plan.invariant.is_weber() ? v % 4 != 2 || v % 3 == 0 : std::gcd(v, plan.invariant.level) != 1)
    return 0;
  if ((D & 7) == 1 && v % 2 != 0) return 0;  // p would be even.
  if (std::ranges::any_of(plan.generators, [v](const Generator& g) { return v % g.ell == 0; }))
    return 0;
  // A small job cannot repay the modular polynomial of a larger volcano.
  const uint32_t largest = D > -10'000'000        ? 3
                           : D > -1'000'000'000   ? 5
                           : D > -100'000'000'000 ? 7
                                                  : 11;
  double curves = 1;
  for (const uint32_t ell : kVolcanoPrimes) {
    if (ell > largest) break;
    double sum = 1;
    for (double level = static_cast<double>(ell) - kronecker(D, ell); v % ell == 0;
         v /= ell, level *= ell)
      sum += level;
    curves *= sum;
  }
  return v == 1 ? curves : 0;
}

}  // namespace

PrimeSieve::PrimeSieve(const Plan& plan, const Integer& modulus) : plan_(plan), modulus_(modulus) {
  for (const uint32_t ell : primes_up_to(kSieveLimit)) {
    if (ell > 2) roots_.emplace_back(ell, square_root(signed_residue(plan.D, ell), ell));
  }
  for (uint32_t v = 1; v <= kLargestV; ++v) {
    if (const double curves = curves_for(plan, v); curves != 0)
      series_.push_back({v, (v & plan.D & 1) != 0 ? 1U : 2U, curves});
  }
}

CrtPrime PrimeSieve::candidate(uint64_t t, size_t series) const {
  const uint32_t v = series_[series].v;
  const Uint128 p = (Uint128{t} * t + Uint128{v} * v * -plan_.D) / 4;
  return {static_cast<uint64_t>(std::min<Uint128>(p, kMaxCrtPrime + 1)), t, v};
}

std::vector<CrtPrime> PrimeSieve::survivors(uint64_t first, size_t series) const {
  const uint32_t v = series_[series].v;
  uint64_t composite = 0;  // Bit i stands for t = first + 2i.
  for (const auto& [ell, root] : roots_) {
    if (!root && v % ell != 0) continue;
    const uint32_t t = v * root.value_or(0) % ell;
    const uint32_t offset = ell - static_cast<uint32_t>(first) % ell;
    for (const uint32_t target : {t, ell - t}) {
      for (uint32_t i = (target + offset) * ((ell + 1) / 2) % ell; i < kBlock; i += ell)
        composite |= uint64_t{1} << i;
    }
  }
  std::vector<CrtPrime> found;
  found.reserve(std::popcount(~composite));
  for (uint64_t left = ~composite; left != 0; left &= left - 1) {
    CrtPrime prime = candidate(first + 2 * static_cast<uint64_t>(std::countr_zero(left)), series);
    if (prime.p % 2 == 0 || prime.p < kMinCrtPrime) continue;
    if (!plan_.invariant.is_weber() || prime.p % 12 == 11) found.push_back(std::move(prime));
  }
  return found;
}

bool PrimeSieve::serves(const CrtPrime& survivor) const {
  const auto avoids = [&](const Integer& n) { return n == 0 || residue(n, survivor.p) != 0; };
  return is_prime(survivor.p) && avoids(modulus_) && avoids(plan_.weber_trace);
}

}  // namespace cmcrt
