#include "coordinator/crt/explicit_crt.h"

#include "common/error.h"

namespace cmcrt {
namespace {

/// Multiplying F by a modulus scales its rounding error too, so the test of a repair is less
/// strict.
constexpr unsigned kRepairBits = 40;

}  // namespace

ExplicitCrt::ExplicitCrt(CrtModuli moduli, Integer q)
    : moduli_(std::move(moduli)),
      frame_{std::move(q), 0, moduli_.power, moduli_.shape().prime_bits} {
  ProductTree tree = product_tree(moduli_.all());
  frame_.product = residue(tree.back().front(), frame_.q);
  inverses_ = cofactor_inverses(std::move(tree));
}

void ExplicitCrt::add(std::span<uint64_t> sums, std::span<const Column> columns,
                      Backend backend) const {
  std::vector<CrtTerm> terms;
  terms.reserve(columns.size());
  for (const auto& [index, residues] : columns)
    terms.push_back({moduli_.primes[index], &inverses_[index], residues});
  frame_.add(sums, terms, backend);
}

std::optional<ExplicitCrt::Recovery> ExplicitCrt::recover(std::span<const uint64_t> sums,
                                                          const std::stop_token& stop) const {
  const size_t width = record_words(), fraction = frame_.fraction_words();
  Recovery recovery;
  recovery.values.reserve(sums.size() / width);
  for (; !sums.empty(); sums = sums.subspan(width)) {
    throw_if_stopped(stop);
    const Integer F = from_words(sums.first(fraction + 2));
    Integer S = from_words(sums.first(width).subspan(fraction + 2));
    if (const auto r = nearest_integer(F, 64 * fraction, kSpareBits)) {
      recovery.values.push_back(residue(S - *r * frame_.product, frame_.q));
      continue;
    }
    // If only d_i is wrong, in any of its digits, then m_i F is still nearly an integer r, and
    // x = S - r M_i.
    const auto multiple = [&](size_t index) {
      const Integer m = moduli_[index];
      auto r = nearest_integer(F * m, 64 * fraction, kRepairBits);
      return r && *r % m != 0 ? r : std::nullopt;
    };
    for (size_t i = 0; i < moduli_.primes.size() && !recovery.wrong_prime; ++i) {
      if (multiple(i)) recovery.wrong_prime = i;
    }
    const auto r = recovery.wrong_prime ? multiple(*recovery.wrong_prime) : std::nullopt;
    if (!r) return std::nullopt;
    recovery.values.push_back(
        residue(S - *r * frame_.cofactor(moduli_[*recovery.wrong_prime]), frame_.q));
  }
  return recovery;
}

// F had one word before the point.
bool ExplicitCrt::upgrade_format_1(std::vector<uint64_t>& sums, size_t count) const {
  const size_t width = record_words() - 1, gap = frame_.fraction_words() + 1;
  if (sums.size() != count * width) return false;
  std::vector<uint64_t> wider;
  wider.reserve(sums.size() + count);
  for (size_t i = 0; i < sums.size(); ++i) {
    if (i % width == gap) wider.push_back(0);
    wider.push_back(sums[i]);
  }
  sums = std::move(wider);
  return true;
}

}  // namespace cmcrt
