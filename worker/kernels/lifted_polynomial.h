// A modular polynomial over Z/p^k, for evaluation in one variable at two values at once.
#pragma once

#include "common/lanes/power_ring.h"

namespace cmcrt {

/// It holds only non-zero terms, and keeps small coefficients as integers. Digits
/// have no sign, so a negative coefficient goes with the negated power.
template <class F>
class LiftedPolynomial {
 public:
  using Ring = PowerRing<F>;
  using Both = typename Ring::Both;

  /// The ring must outlive it, and have columns of lift_terms.
  LiftedPolynomial(const Ring& ring, const Bivariate& Phi)
      : ring_(ring),
        degree_(Phi.size() - 1),
        stride_(kBlock - 1 + ring.digits()),
        powers_(2 * (degree_ + 1) * stride_),
        coefficients_(degree_ * ring.digits()),
        sums_(degree_ * (kBlock + 1)) {
    std::vector<bool> used(degree_ + 1);
    used[degree_] = true;
    for (uint32_t b = 0; b < degree_; ++b) {
      if (std::ranges::all_of(Phi[b], [](const Integer& c) { return c == 0; })) continue;
      used[b] = true;  // Phi is symmetric, so these are the powers of both variables.
      add_row(b, Phi[b]);
    }
    for (size_t a = degree_; a >= 2; --a) {
      if (!used[a]) continue;
      used[a / 2] = used[a - a / 2] = true;
      exponents_.insert(exponents_.begin(), a);
    }
  }

  [[nodiscard]] size_t degree() const { return degree_; }
  /// The a >= 2 for which x^a is needed, increasing; a / 2 and a - a / 2 are 1 or among them.
  [[nodiscard]] const std::vector<uint32_t>& exponents() const { return exponents_; }
  /// Whether Y^b has a coefficient that is not 0, and is not the leading term.
  [[nodiscard]] bool has_coefficient(uint32_t b) const {
    return std::ranges::count(rows_, b, &Row::exponent) != 0;
  }

  /// The digits of x^a, which the caller writes.
  [[nodiscard]] CMCRT_INLINE Both* power(size_t a) { return &powers_[place(a, false)]; }
  /// The digits of the coefficient of Y^b in Phi(x, Y).
  [[nodiscard]] CMCRT_INLINE const Both* coefficient(size_t b) const {
    return &coefficients_[b * ring_.digits()];
  }

  /// Finds that many digits of the coefficients, from as many of the powers.
  void evaluate(size_t digits) {
    const typename Ring::Pair pair = ring_.pair();
    for (const uint32_t a : negated_) {
      const Both* const from = power(a);
      Both* const to = &powers_[place(a, true)];
      for (size_t d = 0; d < digits; ++d) to[d] = pair.negated(from[d], d == 0);
    }
    // All rows take one block of digits before the next, which stays in the first cache. Their
    // carries do not wait for each other.
    for (size_t d = 0; d < digits; d += kBlock) {
      const size_t count = std::min(kBlock, digits - d);
      if (count > 2) {
        count == 4 ? add_terms<4>(d) : add_terms<3>(d);
      } else {
        count == 2 ? add_terms<2>(d) : add_terms<1>(d);
      }
      for (size_t j = 0; j < count; ++j) {
        Column* sums = sums_.data();
        for (const Row& row : rows_) {
          Column column = sums[j];
          if (d + j > 0) pair.pass_carry(column, sums[kBlock]);
          pair.add_to(column, constants_[row.constant + d + j]);
          coefficients_[row.exponent * ring_.digits() + d + j] = pair.digit(column);
          sums[kBlock] = column;
          sums += kBlock + 1;
        }
      }
    }
  }

 private:
  using Vec = typename F::Vec;
  using Column = typename Ring::Column;
  static constexpr size_t kBlock = 4;

  struct SmallTerm {
    typename F::Word size;
    size_t place;
  };
  /// One digit of a coefficient.
  struct Term {
    uint32_t place, shift;
  };
  struct Row {
    uint32_t exponent;
    size_t small_end, end;  ///< Of its terms. The large ones come by increasing shift.
    size_t constant;
  };

  /// Zeros stand before each power, for the terms that are shifted past its lowest digit.
  [[nodiscard]] size_t place(size_t a, bool negated) const {
    return (2 * a + (negated ? 1 : 0)) * stride_ + kBlock - 1;
  }

  void add_row(uint32_t b, const std::vector<Integer>& row) {
    const F& field = ring_.field();
    const size_t k = ring_.digits();
    const uint64_t p = std::ranges::max(field.primes());
    uint64_t room = (uint64_t{1} << F::kSmallColumnBits) / p;
    std::vector<Vec> digits(row.size() * k);
    for (size_t a = 1; a < row.size(); ++a) {
      if (row[a] == 0) continue;
      if (row[a] < 0 && std::ranges::count(negated_, a) == 0) negated_.push_back(a);
      const Integer size = abs(row[a]);
      if (size < std::min(room / 2, (uint64_t{1} << F::kSmallBits) / p)) {
        small_terms_.push_back(
            {static_cast<typename F::Word>(size.get_ui()), place(a, row[a] < 0)});
        room -= size.get_ui();
      } else {
        ring_.load(&digits[a * k], size);
      }
    }
    for (uint32_t shift = 0; shift < k; ++shift) {
      for (size_t a = 1; a < row.size(); ++a) {
        if (field.zeros(digits[a * k + shift]) == F::kAllLanes) continue;
        terms_.push_back({static_cast<uint32_t>(place(a, row[a] < 0)), shift});
        factors_.push_back(digits[a * k + shift]);
      }
    }
    rows_.push_back({b, small_terms_.size(), terms_.size(), constants_.size()});
    constants_.resize(constants_.size() + k);
    ring_.load(&constants_[rows_.back().constant], row[0]);
  }

  /// Sets kWidth columns of each row, from digit d.
  template <unsigned kWidth>
  [[gnu::noinline]] void add_terms(size_t d) {
    constexpr unsigned kFirst = std::min(kWidth, Ring::kColumns);
    const auto& pair = ring_.pair();
    const Both* const powers = powers_.data() + d;
    Column* columns = sums_.data();
    size_t small = 0, first = 0;
    for (const Row& row : rows_) {
      Both sums[kWidth];
      CMCRT_UNROLL
      for (unsigned j = 0; j < kWidth; ++j) sums[j] = pair.zero();
      for (; small < row.small_end; ++small) {
        const auto [size, at] = small_terms_[small];
        CMCRT_UNROLL
        for (unsigned j = 0; j < kWidth; ++j)
          sums[j] = pair.mac_small(sums[j], powers[at + j], size);
      }
      add_large_terms<kFirst>(first, row.end, d, sums, columns);
      if constexpr (kWidth > kFirst)
        add_large_terms<kWidth - kFirst>(first, row.end, d + kFirst, sums + kFirst,
                                         columns + kFirst);
      first = row.end;
      columns += kBlock + 1;
    }
  }

  template <unsigned kWidth>
  CMCRT_INLINE void add_large_terms(size_t first, size_t end, size_t d, const Both* small_sums,
                                    Column* columns) const {
    const auto& pair = ring_.pair();
    Column sums[kWidth];
    CMCRT_UNROLL
    for (unsigned j = 0; j < kWidth; ++j) {
      sums[j] = pair.column();
      pair.add_to(sums[j], small_sums[j]);
    }
    const Both* const powers = powers_.data() + d;
    const Term* const terms = terms_.data();
    const Vec* const factors = factors_.data();
    for (size_t t = first; t < end && terms[t].shift < d + kWidth; ++t) {
      const Both* const power = powers + terms[t].place - terms[t].shift;
      const Vec factor = factors[t];
      CMCRT_UNROLL
      for (unsigned j = 0; j < kWidth; ++j) pair.mac(sums[j], factor, power[j]);
    }
    CMCRT_UNROLL
    for (unsigned j = 0; j < kWidth; ++j) columns[j] = sums[j];
  }

  const Ring& ring_;
  size_t degree_, stride_;
  std::vector<Both> powers_, coefficients_;
  std::vector<Column> sums_;  ///< For each row, a block of columns and the carry out of it.
  std::vector<uint32_t> exponents_, negated_;
  std::vector<Row> rows_;
  std::vector<SmallTerm> small_terms_;
  std::vector<Term> terms_;
  std::vector<Vec> factors_;  ///< For each of terms_.
  std::vector<Vec> constants_;
};

}  // namespace cmcrt
