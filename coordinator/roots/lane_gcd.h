// The gcd of root_kernel.h over one lane type, by Euclid's algorithm. It is quadratic, but so much
// cheaper for each coefficient that it beats FLINT's half-gcd up to degrees in the thousands.
#pragma once

#include "coordinator/roots/lane_residues.h"

namespace cmcrt {

template <class F>
std::vector<uint64_t> lane_gcd(const ResidueSystem& system, const std::vector<uint64_t>& first,
                               const std::vector<uint64_t>& second, const std::stop_token& stop) {
  CMCRT_REQUIRE(first.size() > second.size());
  LaneResidues<F> residues(system, 1);
  size_t na = first.size() / system.size(), nb = second.size() / system.size();
  auto a = residues.load(first, na), b = residues.load(second, nb);
  // The two leading coefficients, highest first, after any that are 0 mod q are dropped.
  const auto leading = [&](const auto& f, size_t& length) {
    const auto at = [&](size_t k) { return system.join(residues.store(f, k, 1)).front(); };
    std::array<Integer, 2> top;
    while (length > 0 && (top[0] = at(length - 1)) == 0) --length;
    if (length > 1) top[1] = at(length - 2);
    return top;
  };
  std::array<Integer, 2> a_top = leading(a, na), b_top = leading(b, nb);
  while (nb > 0) {
    const Integer inverse = inverse_mod(b_top[0], system.q);
    while (na >= nb) {
      throw_if_stopped(stop);
      // a += (u[0] X + u[1]) X^(shift - 1) b cancels two coefficients, or one when shift is 0.
      const size_t shift = na - nb;
      std::array<Integer, 2> u{residue(-a_top[0] * inverse, system.q), 0};
      if (shift > 0) u[1] = residue(-(a_top[1] + u[0] * b_top[1]) * inverse, system.q);
      const auto factors = residues.load(system.split(u), 2);
      na -= shift > 0 ? 2 : 1;
      residues.reduce(a, na, [&](size_t c, size_t k) {
        const F& field = residues.field(c);
        if (k + 1 < shift) return a[c][k];
        auto sum = field.product(factors[c][1], b[c][k + 1 - shift]);
        if (k >= shift) field.mac(sum, factors[c][0], b[c][k - shift]);
        return field.add(a[c][k], field.reduce(sum));
      });
      a_top = leading(a, na);
    }
    a.swap(b);
    a_top.swap(b_top);
    std::swap(na, nb);
  }
  return residues.store(a, 0, na);
}

}  // namespace cmcrt
