#include "coordinator/roots/residue_system.h"

#include <cmath>

#include "common/arith/word.h"

namespace cmcrt {
namespace {

size_t rounded_up(size_t count, unsigned lanes) { return (count + lanes - 1) / lanes * lanes; }

Integer product_of(std::span<const TransformPrime> primes) {
  Integer product = 1;
  for (const TransformPrime& prime : primes) product *= prime.p;
  return product;
}

/// R must be prime to q.
std::vector<TransformPrime> primes_other_than(const Integer& q, unsigned bits, size_t count) {
  std::vector<TransformPrime> primes = transform_primes(bits, count + 1);
  if (std::erase_if(primes, [&](const TransformPrime& prime) { return q == prime.p; }) == 0)
    primes.pop_back();
  return primes;
}

}  // namespace

ResidueBases::ResidueBases(size_t q_bits, size_t sum_bits, unsigned bits, unsigned lanes) {
  const auto primes_for = [&](size_t needed) { return 10 * needed / (10 * bits - 1) + 1; };
  // Reduced elements are at most 2^w q in size. Half of that is for x / R. The other half is for
  // the d_i, as the first base has at most q_bits / 45 + 3 primes.
  const size_t w = std::bit_width(q_bits / 45 + 2) + 1;
  first_size = primes_for(q_bits + w + sum_bits + 1);
  second_size = primes_for(q_bits + w + 2);  // |y| < M / 4, so that r is rounded rightly.
  size = rounded_up(first_size + second_size, lanes);
  const size_t aligned = rounded_up(first_size, lanes);
  second_begin = aligned + second_size <= size ? aligned : first_size;
}

ResidueSystem::ResidueSystem(const Integer& modulus, size_t sum_bits, unsigned bits, unsigned lanes)
    : q(modulus),
      bases(bit_length(q), sum_bits, bits, lanes),
      primes(primes_other_than(q, bits, bases.size)),
      factors(size()),
      to_second(bases.first_size * size()) {
  const auto first = std::span(primes).first(bases.first_size);
  const auto second = std::span(primes).subspan(bases.second_begin, bases.second_size);
  const Integer R = product_of(first), M = product_of(second);
  one_ = R % q;
  std::vector<Integer> q_R;  // q R_i.
  for (size_t i = 0; i < first.size(); ++i) {
    const uint64_t p = first[i].p;
    q_R.emplace_back(q * (R / p));
    factors[i] = p - inverse_mod(residue(q_R[i], p), p);
  }
  const Integer unit = inverse_mod(one_, q);
  for (size_t j = bases.second_begin; j < bases.second_begin + second.size(); ++j) {
    const uint64_t p = primes[j].p;
    const Integer others = M / p;
    factors[j] = inverse_mod(residue(others * R, p), p);
    for (size_t i = 0; i < first.size(); ++i)
      to_second[i * size() + j] = multiply_mod(residue(q_R[i], p), factors[j], p);
    append_residues(to_first, others);
    inverses_.push_back(multiply_mod(factors[j], residue(R, p), p));
    cofactors_.push_back(residue(others * unit, q));
  }
  append_residues(to_first, -M);
  cofactors_.push_back(residue(-M * unit, q));
}

void ResidueSystem::append_residues(std::vector<uint64_t>& residues, const Integer& x) const {
  for (const TransformPrime& prime : primes) residues.push_back(residue(x, prime.p));
}

std::vector<uint64_t> ResidueSystem::split(std::span<const Integer> values) const {
  std::vector<uint64_t> residues;
  residues.reserve(values.size() * size());
  Integer held;
  for (const Integer& value : values) {
    held = value * one_;
    append_residues(residues, held %= q);
  }
  return residues;
}

std::vector<Integer> ResidueSystem::join(std::span<const uint64_t> residues) const {
  std::vector<Integer> values(residues.size() / size());
  for (Integer& value : values) {
    double r = 0;
    for (size_t j = 0; j < bases.second_size; ++j) {
      const uint64_t p = primes[bases.second_begin + j].p;
      const uint64_t e = multiply_mod(residues[bases.second_begin + j], inverses_[j], p);
      r += static_cast<double>(e) / static_cast<double>(p);
      mpz_addmul_ui(value.get_mpz_t(), cofactors_[j].get_mpz_t(), e);
    }
    mpz_addmul_ui(value.get_mpz_t(), cofactors_.back().get_mpz_t(), std::lround(r));
    value %= q;
    residues = residues.subspan(size());
  }
  return values;
}

}  // namespace cmcrt
