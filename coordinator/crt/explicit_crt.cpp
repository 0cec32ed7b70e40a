#include "coordinator/crt/explicit_crt.h"

#include <algorithm>
#include <array>

#include "common/arith/word.h"
#include "common/error.h"

namespace cmcrt {
namespace {

constexpr unsigned kFractionBits = 192;

/// Multiplying F by p scales its rounding error too, so the test of a repair is less strict.
constexpr unsigned kRepairBits = 40;

Integer from_words(std::span<const uint64_t> words) {
  Integer x;
  mpz_import(x.get_mpz_t(), words.size(), -1, sizeof(uint64_t), 0, 0, words.data());
  return x;
}

/// The integer within 2^-bits of the fixed-point number, if there is one.
std::optional<Integer> nearest_integer(const Integer& fixed, unsigned bits) {
  Integer r = (fixed + (Integer(1) << (kFractionBits - 1))) >> kFractionBits;
  if (bit_length(fixed - (r << kFractionBits)) > kFractionBits - bits) return std::nullopt;
  return r;
}

}  // namespace

ExplicitCrt::ExplicitCrt(std::vector<uint64_t> primes, Integer q)
    : primes_(std::move(primes)), q_(std::move(q)) {
  ProductTree tree = product_tree({primes_.begin(), primes_.end()});
  product_ = residue(tree.back().front(), q_);
  inverses_ = cofactor_inverses(std::move(tree));
}

// The multiple of q that makes M mod q divisible by p.
Integer ExplicitCrt::cofactor(size_t index) const {
  const uint64_t p = primes_[index];
  const uint64_t k = multiply_mod(p - residue(product_, p), inverse_mod(residue(q_, p), p), p);
  return (product_ + q_ * k) / p;
}

template <size_t kCount>
void ExplicitCrt::add_group(std::span<uint64_t> sums, const Column* columns) const {
  const size_t width = record_words();
  // Each prime's multiplier is laid out like a record, so one pass adds to both of its sums.
  std::vector<std::array<uint64_t, kCount>> multipliers(width);
  std::array<uint64_t, kCount> p{}, inverse{}, quotient{};
  for (size_t i = 0; i < kCount; ++i) {
    const size_t index = columns[i].index;
    p[i] = primes_[index];
    inverse[i] = inverses_[index];
    quotient[i] = static_cast<uint64_t>((Uint128{inverse[i]} << 64) / p[i]);
    const Integer both =
        (cofactor(index) << (kFractionBits + 64)) + (Integer(1) << kFractionBits) / p[i];
    for (size_t w = 0; w < width; ++w) {
      multipliers[w][i] = mpz_getlimbn(both.get_mpz_t(), static_cast<mp_size_t>(w));
    }
  }
  const std::array<uint64_t, kCount>* const table = multipliers.data();
  uint64_t* record = sums.data();
  for (size_t k = 0; k < sums.size() / width; ++k, record += width) {
    std::array<uint64_t, kCount> d{};
#pragma GCC unroll 4
    for (size_t i = 0; i < kCount; ++i) {  // Shoup's product by a constant.
      const uint64_t c = columns[i].residues[k];
      d[i] = c * inverse[i] - static_cast<uint64_t>(Uint128{c} * quotient[i] >> 64) * p[i];
      d[i] = std::min(d[i], d[i] - p[i]);
    }
    // Four products below 2^126 - 2^64 leave room for a word and a carry.
    uint64_t carry = 0;
    for (size_t w = 0; w < width; ++w) {
      Uint128 sum = record[w];
#pragma GCC unroll 4
      for (size_t i = 0; i < kCount; ++i) sum += Uint128{d[i]} * table[w][i];
      sum += carry;
      record[w] = static_cast<uint64_t>(sum);
      carry = static_cast<uint64_t>(sum >> 64);
    }
  }
}

void ExplicitCrt::add(std::span<uint64_t> sums, std::span<const Column> columns) const {
  size_t i = 0;
  for (; i + 4 <= columns.size(); i += 4) add_group<4>(sums, &columns[i]);
  for (; i < columns.size(); ++i) add_group<1>(sums, &columns[i]);
}

std::optional<ExplicitCrt::Recovery> ExplicitCrt::recover(std::span<const uint64_t> sums,
                                                          const std::stop_token& stop) const {
  const size_t width = record_words();
  Recovery recovery;
  recovery.values.reserve(sums.size() / width);
  for (; !sums.empty(); sums = sums.subspan(width)) {
    throw_if_stopped(stop);
    const Integer F = from_words(sums.first(kFractionWords + 1));
    const Integer S = from_words(sums.first(width).subspan(kFractionWords + 1));
    if (const auto r = nearest_integer(F, kSpareBits)) {
      recovery.values.push_back(residue(S - *r * product_, q_));
      continue;
    }
    // If only d_i is wrong, then p_i F is still nearly an integer k, and x = S - k M_i.
    const auto multiple = [&](uint64_t p) {
      auto k = nearest_integer(F * p, kRepairBits);
      return k && residue(*k, p) != 0 ? k : std::nullopt;
    };
    if (!recovery.wrong_prime) {
      const auto found =
          std::ranges::find_if(primes_, [&](uint64_t p) { return multiple(p).has_value(); });
      if (found == primes_.end()) return std::nullopt;
      recovery.wrong_prime = found - primes_.begin();
    }
    const auto k = multiple(primes_[*recovery.wrong_prime]);
    if (!k) return std::nullopt;
    recovery.values.push_back(residue(S - *k * cofactor(*recovery.wrong_prime), q_));
  }
  return recovery;
}

}  // namespace cmcrt
