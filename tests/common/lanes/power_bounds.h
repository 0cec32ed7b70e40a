// The trial of Z/p^k and of its product trees, at the ends of the primes, the digits and the sums.
// Include it after a lane type's header.
#pragma once

#include "worker/kernels/product_tree.h"

namespace cmcrt {

/// The largest prime whose columns are just long enough for the power, and in the last lane the
/// least.
template <class F>
F field_for_power(size_t k) {
  uint64_t top = 0;
  for (unsigned bit = std::min<size_t>(62, kMaxModulusBits / k); bit-- > 0;) {
    const uint64_t p = top | uint64_t{1} << bit;
    if (F::fits(p, 16) && F::column_terms(p) >= 3 * k + 4) top = p;
  }
  while (!is_prime(top)) --top;
  typename F::Integers primes = F::repeated(top);
  if (F::kLanes > 1) primes.back() = 257;
  return F(primes, 16);
}

template <class F>
Faults power_trial() {
  using Ring = PowerRing<F>;
  Faults faults;
  gmp_randclass random(gmp_randinit_default);
  for (const size_t k : {1, 2, 3, 5, 16}) {
    Ring ring(field_for_power<F>(k), k);
    const auto& primes = ring.field().primes();
    const size_t n = least_transform_degree(k) + 3;
    const std::stop_token stop;
    ProductTree<F> tree;
    tree.prepare(ring, n, stop);
    // Random roots; those whose negatives have the largest digits, and the largest balanced ones.
    for (unsigned kind = 0; kind < 3; ++kind) {
      std::vector<typename F::Vec> a(n * k), sum(k);
      std::vector<typename Ring::Integers> roots(n);
      for (size_t i = 0; i < n; ++i) {
        for (unsigned lane = 0; lane < F::kLanes; ++lane) {
          const Integer m = integer_power(primes[lane], k);
          roots[i][lane] = kind == 0   ? Integer(random.get_z_range(m))
                           : kind == 1 ? Integer(1)
                                       : m / 2;
        }
        ring.load(&a[i * k], roots[i]);
      }
      ring.sum(sum.data(), a.data(), static_cast<ptrdiff_t>(k), n);
      ring.flush();
      tree.from_roots(a.data(), a.data(), n);
      for (const unsigned lane : {0U, F::kLanes - 1}) {
        const Integer m = integer_power(primes[lane], k);
        std::vector<Integer> f{1};
        for (const auto& root : roots) {
          f.insert(f.begin(), 0);
          for (size_t i = 0; i + 1 < f.size(); ++i) f[i] = residue(f[i] - root[lane] * f[i + 1], m);
        }
        bool is_right = ring.integers(sum.data())[lane] == residue(-f[n - 1], m);
        for (size_t i = 0; i < n; ++i) is_right &= ring.integers(&a[i * k])[lane] == f[i];
        for (const Integer& x : {Integer(m * m - 1), Integer(-m - 5), Integer(0)}) {
          std::vector<typename F::Vec> loaded(k);
          ring.load(loaded.data(), x);
          is_right &= ring.integers(loaded.data())[lane] == residue(x, m);
        }
        if (!is_right) faults.push_back(std::to_string(primes[lane]) + "^" + std::to_string(k));
      }
    }
  }
  return faults;
}

}  // namespace cmcrt
