#include "coordinator/crt/explicit_crt.h"

#include <algorithm>

#include "common/error.h"

namespace cmcrt {
namespace {

/// Multiplying F by a modulus scales its rounding error too, so the test of a repair is less
/// strict.
constexpr unsigned kRepairBits = 40;

Integer from_words(std::span<const uint64_t> words) {
  Integer x;
  mpz_import(x.get_mpz_t(), words.size(), -1, sizeof(uint64_t), 0, 0, words.data());
  return x;
}

/// The integer within 2^-bits of a number with `point` bits after the point, if there is one.
std::optional<Integer> nearest_integer(const Integer& fixed, size_t point, unsigned bits) {
  Integer r = (fixed + (Integer(1) << (point - 1))) >> point;
  if (bit_length(fixed - (r << point)) > point - bits) return std::nullopt;
  return r;
}

/// Adds each digit times its multiplier, whose words lie `stride` apart, to the record. Requires
/// digits that add up to less than 2^63.
void add_multiples(std::span<uint64_t> record, std::span<const uint64_t> digits,
                   const uint64_t* multipliers, size_t stride) {
  Uint128 carry = 0;
  for (size_t w = 0; w < record.size(); w += 2, multipliers += 2 * stride) {
    const bool has_second = w + 1 < record.size();
    const uint64_t* const second = has_second ? multipliers + stride : multipliers;
    Uint128 low = 0, high = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < digits.size(); ++i) {
      low += Uint128{digits[i]} * multipliers[i];
      high += Uint128{digits[i]} * second[i];
    }
    carry = (carry >> 64) + low + record[w];
    record[w] = static_cast<uint64_t>(carry);
    if (!has_second) return;
    carry = (carry >> 64) + high + record[w + 1];
    record[w + 1] = static_cast<uint64_t>(carry);
  }
}

}  // namespace

ExplicitCrt::ExplicitCrt(CrtModuli moduli, Integer q)
    : moduli_(std::move(moduli)), shape_(moduli_.shape()), q_(std::move(q)) {
  ProductTree tree = product_tree(moduli_.all());
  product_ = residue(tree.back().front(), q_);
  inverses_ = cofactor_inverses(std::move(tree));
}

// The multiple of q that makes M mod q divisible by m.
Integer ExplicitCrt::cofactor(size_t index) const {
  const Integer m = moduli_[index];
  return (product_ + q_ * residue(-(product_ % m) * inverse_mod(q_ % m, m), m)) / m;
}

std::vector<uint64_t> ExplicitCrt::multipliers(std::span<const Column> columns) const {
  const size_t k = moduli_.power, point = 64 * fraction_words(shape_), count = columns.size() * k;
  std::vector<uint64_t> table(record_words() * count);
  for (size_t i = 0; i < columns.size(); ++i) {
    const size_t index = columns[i].index;
    const Integer m = moduli_[index], others = cofactor(index);
    Integer d = inverses_[index];
    for (size_t e = 0; e < k; ++e, d = d * moduli_.primes[index] % m) {
      // Laid out like a record, so one pass adds to both of its sums.
      const Integer both = (d * others % q_ << (point + 128)) + (d << point) / m;
      for (size_t w = 0; w < mpz_size(both.get_mpz_t()); ++w)
        table[w * count + i * k + e] = mpz_getlimbn(both.get_mpz_t(), static_cast<mp_size_t>(w));
    }
  }
  return table;
}

void ExplicitCrt::add(std::span<uint64_t> sums, std::span<const Column> columns) const {
  // The multipliers of this many digits stay in the first cache.
  constexpr size_t kDigitsAtOnce = 128;
  const size_t k = moduli_.power, width = record_words();
  const size_t most_digits = size_t{1} << (63 - shape_.prime_bits);
  while (!columns.empty()) {
    const auto group = columns.first(std::min(columns.size(), kDigitsAtOnce / k));
    columns = columns.subspan(group.size());
    const std::vector<uint64_t> table = multipliers(group);
    std::vector<uint64_t> digits(group.size() * k);
    for (size_t r = 0; r < sums.size() / width; ++r) {
      for (size_t i = 0; i < group.size(); ++i) {
        for (size_t e = 0; e < k; ++e) digits[i * k + e] = group[i].residues[r * k + e];
      }
      for (size_t first = 0; first < digits.size(); first += most_digits) {
        add_multiples(
            sums.subspan(r * width, width),
            std::span(digits).subspan(first, std::min(most_digits, digits.size() - first)),
            &table[first], digits.size());
      }
    }
  }
}

std::optional<ExplicitCrt::Recovery> ExplicitCrt::recover(std::span<const uint64_t> sums,
                                                          const std::stop_token& stop) const {
  const size_t width = record_words(), fraction = fraction_words(shape_);
  Recovery recovery;
  recovery.values.reserve(sums.size() / width);
  for (; !sums.empty(); sums = sums.subspan(width)) {
    throw_if_stopped(stop);
    const Integer F = from_words(sums.first(fraction + 2));
    Integer S = from_words(sums.first(width).subspan(fraction + 2));
    if (const auto r = nearest_integer(F, 64 * fraction, kSpareBits)) {
      recovery.values.push_back(residue(S - *r * product_, q_));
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
    recovery.values.push_back(residue(S - *r * cofactor(*recovery.wrong_prime), q_));
  }
  return recovery;
}

// F had one word before the point.
bool ExplicitCrt::upgrade_format_1(std::vector<uint64_t>& sums, size_t count) const {
  const size_t width = record_words() - 1, gap = fraction_words(shape_) + 1;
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
