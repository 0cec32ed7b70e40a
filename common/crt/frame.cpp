#include "common/crt/frame.h"

#include <algorithm>
#include <array>

#include "common/crt/multiples.h"

namespace cmcrt {

// The multiple of q that makes M mod q divisible by m.
Integer CrtFrame::cofactor(const Integer& modulus) const {
  const Integer& m = modulus;
  return (product + q * residue(-(product % m) * inverse_mod(q % m, m), m)) / m;
}

size_t CrtFrame::step_for(Backend backend) const {
  return 2 * prime_bits <= fast_factor_bits(backend) ? 2 : 1;
}

std::vector<Integer> CrtFrame::multipliers(std::span<const CrtTerm> terms, size_t step) const {
  const size_t point = 64 * fraction_words();
  std::vector<Integer> list;
  for (const CrtTerm& term : terms) {
    const Integer m = integer_power(term.p, power), others = cofactor(m);
    const Integer base = integer_power(term.p, step);
    Integer d = *term.inverse;
    for (size_t e = 0; e < power; e += step, d = d * base % m)
      list.emplace_back((d * others % q << (point + 128)) + (d << point) / m);
  }
  return list;
}

void CrtFrame::add(std::span<uint64_t> sums, std::span<const CrtTerm> terms,
                   Backend backend) const {
  const size_t k = power, width = record_words(), step = step_for(backend);
  std::array<uint64_t, Multiples::kMost> factors{};
  while (!terms.empty()) {
    const auto group = terms.first(std::min(terms.size(), factors.size() / k));
    terms = terms.subspan(group.size());
    const auto multiples =
        make_multiples(multipliers(group, step), step * prime_bits, width, backend);
    for (size_t r = 0; r < sums.size() / width; ++r) {
      uint64_t* factor = factors.data();
      for (const CrtTerm& term : group) {
        const uint64_t* const digits = term.residues + r * k;
        size_t e = 0;
        for (; step == 2 && e + 1 < k; e += 2) *factor++ = digits[e] + term.p * digits[e + 1];
        for (; e < k; ++e) *factor++ = digits[e];
      }
      multiples->add(sums.subspan(r * width, width), factors.data());
    }
  }
}

}  // namespace cmcrt
