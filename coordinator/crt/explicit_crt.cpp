#include "coordinator/crt/explicit_crt.h"

#include <algorithm>
#include <array>

#include "common/error.h"
#include "coordinator/crt/multiples.h"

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

std::vector<Integer> ExplicitCrt::multipliers(std::span<const Column> columns, size_t step) const {
  const size_t point = 64 * fraction_words(shape_);
  std::vector<Integer> list;
  for (const Column& column : columns) {
    const Integer m = moduli_[column.index], others = cofactor(column.index);
    const Integer base = integer_power(moduli_.primes[column.index], step);
    Integer d = inverses_[column.index];
    for (size_t e = 0; e < moduli_.power; e += step, d = d * base % m)
      list.emplace_back((d * others % q_ << (point + 128)) + (d << point) / m);
  }
  return list;
}

void ExplicitCrt::add(std::span<uint64_t> sums, std::span<const Column> columns,
                      Backend backend) const {
  const size_t k = moduli_.power, width = record_words();
  // Short digits go in twos, as one factor.
  const size_t step = 2 * shape_.prime_bits <= fast_factor_bits(backend) ? 2 : 1;
  std::array<uint64_t, Multiples::kMost> factors{};
  while (!columns.empty()) {
    const auto group = columns.first(std::min(columns.size(), factors.size() / k));
    columns = columns.subspan(group.size());
    const auto multiples =
        make_multiples(multipliers(group, step), step * shape_.prime_bits, width, backend);
    for (size_t r = 0; r < sums.size() / width; ++r) {
      uint64_t* factor = factors.data();
      for (const auto& [index, residues] : group) {
        const uint64_t* const digits = residues + r * k;
        const uint64_t p = moduli_.primes[index];
        size_t e = 0;
        for (; step == 2 && e + 1 < k; e += 2) *factor++ = digits[e] + p * digits[e + 1];
        for (; e < k; ++e) *factor++ = digits[e];
      }
      multiples->add(sums.subspan(r * width, width), factors.data());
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
