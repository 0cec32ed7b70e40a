// Square roots modulo one prime q = 1 + 2^e m, for a pack of squares at once.
//
// With r = a^((m + 1) / 2), r^2 / a is g^k for a generator g of the 2^e-th roots of unity, and the
// root is r g^(-k / 2). The digits of k come from tables, eight bits at a time (Bernstein, "Faster
// square roots in annoying finite fields"), so a large e costs little more than a small one.
#pragma once

#include "common/lanes/limb_field.h"
#include "search/kernels/kernels.h"

namespace cmcrt {
template <class C>
class LaneRoots {
 public:
  using Field = LimbField<C>;
  using Pack = typename Field::Pack;

  struct Scratch {
    std::vector<Pack> factors, squares;
    Pack power, factor;
  };

  /// The field must outlive this.
  LaneRoots(const Field& field, const Integer& q) : field_(field) {
    const unsigned e = mpz_scan1(Integer(q - 1).get_mpz_t(), 0);
    digits_ = (e + 7) / 8;
    pad_ = 8 * digits_ - e;
    has_twos_ = e > 1;
    const Integer exponent = (q - 1) >> (e + 1);
    by_runs_ = plan_power(exponent, true).size() < plan_power(exponent, false).size();
    steps_ = plan_power(exponent, by_runs_);
    Integer g = 2;
    while (legendre(g, q) != -1) ++g;
    fill_tables(inverse_mod(power_mod(g, (q - 1) >> e, q), q), q);
  }

  [[nodiscard]] Scratch scratch() const {
    return {std::vector<Pack>(kFactors, field_.pack()), std::vector<Pack>(digits_, field_.pack()),
            field_.pack(), field_.pack()};
  }

  /// Replaces values by their roots. Requires that each is a square, and not 0.
  void roots(Pack& a, Scratch& work) const {
    if (!steps_.empty()) raise(a, work);
    Pack& unity = work.squares.back();
    if (steps_.empty()) {  // m = 1.
      unity = a;
    } else {
      field_.mul(a, a, work.power);
      if (has_twos_) field_.mul(unity, a, work.power);
    }
    if (has_twos_) divide_by_half_power(a, work);
  }

 private:
  static constexpr unsigned kWindow = 4, kFactors = 1 << (kWindow - 1), kNoFactor = kFactors;

  struct Step {
    unsigned squarings;
    unsigned factor;  ///< Its place among the factors.
  };

  /// Factor i is a^(2i + 1), for sliding windows. Many fields have long runs of ones instead, and
  /// then it has 2^i ones as its exponent, up to the length of the first run.
  static std::vector<Step> plan_power(const Integer& exponent, bool by_runs) {
    const auto bit = [&](size_t i) {
      return static_cast<unsigned>(mpz_tstbit(exponent.get_mpz_t(), i));
    };
    std::vector<Step> steps;
    unsigned zeros = 0;
    for (size_t left = exponent == 0 ? 0 : bit_length(exponent); left > 0;) {
      if (bit(left - 1) == 0) {
        ++zeros, --left;
        continue;
      }
      unsigned width = by_runs ? 1 : std::min<size_t>(kWindow, left), factor = 0;
      if (by_runs) {
        const unsigned longest = 1U << (steps.empty() ? kFactors - 1 : steps.front().factor);
        while (width < longest && width < left && bit(left - width - 1) == 1) ++width;
        width = std::bit_floor(width), factor = std::countr_zero(width);
      } else {
        while (bit(left - width) == 0) --width;
        for (unsigned i = 1; i < width; ++i) factor = 2 * factor + bit(left - i);
      }
      left -= width;
      steps.push_back({std::exchange(zeros, 0) + width, factor});
    }
    if (zeros > 0) steps.push_back({zeros, kNoFactor});
    return steps;
  }

  void raise(const Pack& a, Scratch& work) const {
    std::vector<Pack>& factors = work.factors;
    factors[0] = a;
    if (!by_runs_) field_.square(work.power, a);
    for (unsigned i = 1; i < (by_runs_ ? steps_.front().factor + 1 : kFactors); ++i) {
      if (by_runs_) {
        field_.square(work.power, factors[i - 1]);
        for (unsigned k = 1; k < 1U << (i - 1); ++k) field_.square(work.power, work.power);
      }
      field_.mul(factors[i], factors[i - 1], work.power);
    }
    work.power = factors[steps_.front().factor];
    for (const Step& step : std::span(steps_).subspan(1)) {
      for (unsigned i = 0; i < step.squarings; ++i) field_.square(work.power, work.power);
      if (step.factor != kNoFactor) field_.mul(work.power, work.power, factors[step.factor]);
    }
  }

  /// Entry d of table s is g^(-d 256^s / 2^pad): k is padded at its low end to whole digits.
  void fill_tables(const Integer& inverse_of_g, const Integer& q) {
    const size_t n = field_.limbs();
    const Integer R = (Integer(1) << C::kBits * n) % q;
    tables_.resize(digits_ * 256 * n);
    Pack cell = field_.pack();
    Integer base = inverse_of_g;
    for (unsigned s = 0; s < digits_; ++s) {
      Integer power = 1;
      for (unsigned d = 0; d < 256; d += s == 0 ? 1U << pad_ : 1, power = power * base % q) {
        field_.set(cell, 0, power * R % q);
        field_.take(cell, 0, &tables_[(s * 256 + d) * n]);
        if (s + 1 == digits_ && !logarithms_.emplace(key(cell, 0), -d % 256).second)
          throw std::logic_error("two roots of unity have one key");
      }
      base = power;
    }
  }

  uint64_t key(Pack& x, unsigned i) const {
    uint64_t hash = 0;
    for (size_t k = 0; k < field_.limbs(); ++k)
      hash = std::rotl(hash * 0x9e3779b97f4a7c15, 29) + field_.place(x, i)[k * C::kLanes];
    return hash;
  }

  using Digits = std::array<uint8_t, Field::kSize>;

  void multiply_by_entries(Pack& x, unsigned table, const Digits& digits, Scratch& work) const {
    for (unsigned i = 0; i < Field::kSize; ++i)
      field_.put(work.factor, i, &tables_[(table * 256 + digits[i]) * field_.limbs()]);
    field_.mul(x, x, work.factor);
  }

  void divide_by_half_power(Pack& r, Scratch& work) const {
    for (unsigned s = digits_ - 1; s-- > 0;) {
      field_.square(work.squares[s], work.squares[s + 1]);
      for (unsigned i = 1; i < 8; ++i) field_.square(work.squares[s], work.squares[s]);
    }
    std::array<Digits, kMostScanFieldBits / 8 + 1> k;  // Each is set before it is read.
    for (unsigned s = 0; s < digits_; ++s) {
      Pack& z = work.squares[s];
      for (unsigned lower = 0; lower < s; ++lower)
        multiply_by_entries(z, digits_ - 1 - s + lower, k[lower], work);
      field_.canonical(z);
      for (unsigned i = 0; i < Field::kSize; ++i) k[s][i] = logarithms_.at(key(z, i));
    }
    k[digits_].fill(0);
    for (unsigned s = 0; s < digits_; ++s) {
      for (unsigned i = 0; i < Field::kSize; ++i) k[s][i] = k[s][i] >> 1 | k[s + 1][i] << 7;
      multiply_by_entries(r, s, k[s], work);
    }
  }

  const Field& field_;
  std::vector<Step> steps_;  ///< For the power (m - 1) / 2.
  unsigned digits_ = 0, pad_ = 0;
  bool has_twos_ = false, by_runs_ = false;
  std::vector<uint64_t> tables_;
  std::unordered_map<uint64_t, uint8_t> logarithms_;  ///< Of the 256th roots of unity, by key.
};

}  // namespace cmcrt
