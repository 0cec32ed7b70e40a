#include "coordinator/roots/residue_system.h"

#include <bit>
#include <cmath>

#include "common/arith/word.h"

namespace cmcrt {

size_t ResidueSystem::used_for(size_t q_bits, size_t degree, unsigned bits) {
  // With fewer than 2^w primes, a reduced value is below 2^(w + bits) q. Four more bits cover the
  // sign, a sum of three such products, and the rounding of r.
  const size_t w = std::bit_width(q_bits / 20 + 6);
  const size_t needed = 2 * (q_bits + bits + w) + std::bit_width(degree) + kShiftBits + 4;
  return 10 * needed / (10 * bits - 1) + 1;
}

ResidueSystem::ResidueSystem(const Integer& modulus, size_t degree, unsigned bits, unsigned lanes)
    : q(modulus),
      used(used_for(bit_length(q), degree, bits)),
      primes(transform_primes(bits, (used + lanes - 1) / lanes * lanes)),
      inverses(primes.size()) {
  Integer M = 1;
  for (size_t i = 0; i < used; ++i) M *= primes[i].p;
  for (size_t i = 0; i < used; ++i) {
    const Integer others = M / primes[i].p;
    inverses[i] = inverse_mod(residue(others, primes[i].p), primes[i].p);
    cofactors.push_back(residue(others, q));
  }
  cofactors.push_back(residue(-M, q));
  matrix = split(cofactors);
}

std::vector<uint64_t> ResidueSystem::split(std::span<const Integer> values) const {
  std::vector<uint64_t> residues;
  residues.reserve(values.size() * size());
  for (const Integer& value : values) {
    for (const TransformPrime& prime : primes) residues.push_back(residue(value, prime.p));
  }
  return residues;
}

std::vector<Integer> ResidueSystem::join(std::span<const uint64_t> residues) const {
  std::vector<Integer> values(residues.size() / size());
  for (Integer& value : values) {
    double r = 0;
    for (size_t i = 0; i < used; ++i) {
      const uint64_t d = multiply_mod(residues[i], inverses[i], primes[i].p);
      r += static_cast<double>(d) / static_cast<double>(primes[i].p);
      mpz_addmul_ui(value.get_mpz_t(), cofactors[i].get_mpz_t(), d);
    }
    value = (value + cofactors.back() * std::lround(r)) % q;
    residues = residues.subspan(size());
  }
  return values;
}

}  // namespace cmcrt
