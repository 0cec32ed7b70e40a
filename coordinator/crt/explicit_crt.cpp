#include "coordinator/crt/explicit_crt.h"

#include <algorithm>

#include "common/error.h"

namespace cmcrt {
namespace {

/// Multiplying F by a modulus scales its rounding error too, so the test of a repair is less
/// strict.
constexpr unsigned kRepairBits = 40;
constexpr size_t kMostPairBits = 58;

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

/// Adds each factor times its multiplier to a sum. The multipliers have two words fewer than that,
/// which lie `stride` apart. Requires factors that add up to less than 2^63.
void add_multiples(std::span<uint64_t> sum, std::span<const uint64_t> factors,
                   const uint64_t* multipliers, size_t stride) {
  Uint128 carry = 0;
  size_t w = 0;
  const auto put = [&](Uint128 column) {
    carry = (carry >> 64) + column + sum[w];
    sum[w++] = static_cast<uint64_t>(carry);
  };
  for (; w + 4 <= sum.size(); multipliers += 2 * stride) {
    Uint128 low = 0, high = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < factors.size(); ++i) {
      low += Uint128{factors[i]} * multipliers[i];
      high += Uint128{factors[i]} * multipliers[stride + i];
    }
    put(low);
    put(high);
  }
  if (w + 3 == sum.size()) {
    Uint128 last = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < factors.size(); ++i) last += Uint128{factors[i]} * multipliers[i];
    put(last);
  }
  put(0);
  put(0);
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

std::vector<uint64_t> ExplicitCrt::multipliers(std::span<const Column> columns, size_t step) const {
  const size_t each = (moduli_.power + step - 1) / step, count = columns.size() * each;
  const size_t point = 64 * fraction_words(shape_);
  std::vector<uint64_t> table(record_words() * count);
  for (size_t i = 0; i < columns.size(); ++i) {
    const size_t index = columns[i].index;
    const Integer m = moduli_[index], others = cofactor(index);
    const Integer base = integer_power(moduli_.primes[index], step);
    Integer d = inverses_[index];
    for (size_t e = 0; e < each; ++e, d = d * base % m) {
      const Integer both = (d * others % q_ << (point + 128)) + (d << point) / m;
      for (size_t w = 0; w < mpz_size(both.get_mpz_t()); ++w)
        table[w * count + i * each + e] = mpz_getlimbn(both.get_mpz_t(), static_cast<mp_size_t>(w));
    }
  }
  return table;
}

void ExplicitCrt::add(std::span<uint64_t> sums, std::span<const Column> columns) const {
  // The multipliers of this many digits stay in the first cache.
  constexpr size_t kDigitsAtOnce = 128;
  const size_t k = moduli_.power, width = record_words(), first_width = fraction_words(shape_) + 2;
  // Short digits go in twos, as one factor.
  const size_t step = 2 * shape_.prime_bits <= kMostPairBits ? 2 : 1, each = (k + step - 1) / step;
  const size_t most_factors = size_t{1} << (63 - step * shape_.prime_bits);
  while (!columns.empty()) {
    const auto group = columns.first(std::min(columns.size(), kDigitsAtOnce / k));
    columns = columns.subspan(group.size());
    const std::vector<uint64_t> table = multipliers(group, step);
    const size_t count = group.size() * each;
    std::vector<uint64_t> factors(count);
    for (size_t r = 0; r < sums.size() / width; ++r) {
      uint64_t* factor = factors.data();
      for (const auto& [index, residues] : group) {
        const uint64_t* const digits = residues + r * k;
        const uint64_t p = moduli_.primes[index];
        size_t e = 0;
        for (; step == 2 && e + 1 < k; e += 2) *factor++ = digits[e] + p * digits[e + 1];
        for (; e < k; ++e) *factor++ = digits[e];
      }
      const std::span record = sums.subspan(r * width, width);
      for (size_t first = 0; first < count; first += most_factors) {
        const auto some = std::span(factors).subspan(first, std::min(most_factors, count - first));
        add_multiples(record.first(first_width), some, &table[first], count);
        add_multiples(record.subspan(first_width), some, &table[first_width * count + first],
                      count);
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
