#include "coordinator/roots/residue_system.h"

#include <bit>
#include <cmath>

#include "common/arith/word.h"

namespace cmcrt {

size_t ResidueSystem::size_for(size_t q_bits, size_t degree, unsigned bits, unsigned lanes) {
  // A reduced value is below 1024 * 2^bits q. Four more bits cover the sign, a sum of three such
  // products, and the rounding of r.
  const size_t needed = 2 * (q_bits + bits + 10) + std::bit_width(degree) + kShiftBits + 4;
  const size_t count = 10 * needed / (10 * bits - 1) + 1;
  return (count + lanes - 1) / lanes * lanes;
}

ResidueSystem::ResidueSystem(const Integer& modulus, size_t degree, unsigned bits, unsigned lanes)
    : q(modulus), primes(transform_primes(bits, size_for(bit_length(q), degree, bits, lanes))) {
  Integer M = 1;
  for (const TransformPrime& prime : primes) M *= prime.p;
  for (const TransformPrime& prime : primes) {
    const Integer others = M / prime.p;
    inverses.push_back(inverse_mod(residue(others, prime.p), prime.p));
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
    for (size_t i = 0; i < size(); ++i) {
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
