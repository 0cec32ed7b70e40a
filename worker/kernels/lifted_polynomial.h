// A modular polynomial over Z/p^k, for evaluation in one variable at two values at once.
#pragma once

#include "common/lanes/power_ring.h"

namespace cmcrt {

/// It holds only non-zero terms, and a row of small coefficients keeps them as integers. Digits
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
        stride_(kBlock - 1 + (ring.digits() + kBlock - 1) / kBlock * kBlock),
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
    for (const Row& row : rows_) present_.push_back(row.exponent);
  }

  [[nodiscard]] size_t degree() const { return degree_; }
  /// The a >= 2 for which x^a is needed, increasing; a / 2 and a - a / 2 are 1 or among them.
  [[nodiscard]] const std::vector<uint32_t>& exponents() const { return exponents_; }
  /// The b < degree() for which Y^b has a coefficient, from 0 up.
  [[nodiscard]] const std::vector<uint32_t>& present() const { return present_; }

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
      Column* sums = sums_.data();
      for (const Row& row : rows_) {
        if (row.is_small) {
          small_block(row, d, sums);
        } else {
          for (size_t j = 0; j < count; j += Ring::kColumns)
            large_block(row, d + j, digits, sums + j);
        }
        if (d == 0) sums[kBlock] = pair.column();
        sums += kBlock + 1;
      }
      for (size_t j = 0; j < count; ++j) {
        sums = sums_.data();
        for (const Row& row : rows_) {
          Column column = sums[j];
          pair.pass_carry(column, sums[kBlock]);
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
    bool is_small;
    size_t first, end;  ///< Its terms; large ones come by increasing shift.
    size_t constant;
  };

  /// Zeros stand before each power, for the terms that are shifted past its lowest digit.
  [[nodiscard]] size_t place(size_t a, bool negated) const {
    return (2 * a + (negated ? 1 : 0)) * stride_ + kBlock - 1;
  }

  void add_row(uint32_t b, const std::vector<Integer>& row) {
    const F& field = ring_.field();
    const size_t k = ring_.digits();
    Integer weight;
    for (size_t a = 1; a < row.size(); ++a) {
      weight += abs(row[a]);
      if (row[a] >= 0) continue;
      if (std::ranges::count(negated_, a) == 0) negated_.push_back(a);
    }
    const bool is_small =
        weight < (uint64_t{1} << kSmallColumnBits) / std::ranges::max(field.primes());
    Row added{b, is_small, is_small ? small_terms_.size() : terms_.size(), 0, constants_.size()};
    constants_.resize(constants_.size() + k);
    ring_.load(&constants_[added.constant], row[0]);
    std::vector<Vec> digits(is_small ? 0 : row.size() * k);
    for (size_t a = 1; a < row.size(); ++a) {
      if (row[a] == 0) continue;
      if (is_small) {
        small_terms_.push_back(
            {static_cast<typename F::Word>(row[a].get_ui()), place(a, row[a] < 0)});
      } else {
        ring_.load(&digits[a * k], Integer(abs(row[a])));
      }
    }
    for (uint32_t shift = 0; shift < k && !is_small; ++shift) {
      for (size_t a = 1; a < row.size(); ++a) {
        if (field.zeros(digits[a * k + shift]) == F::kAllLanes) continue;
        terms_.push_back({static_cast<uint32_t>(place(a, row[a] < 0)), shift});
        factors_.push_back(digits[a * k + shift]);
      }
    }
    added.end = is_small ? small_terms_.size() : terms_.size();
    rows_.push_back(added);
  }

  CMCRT_INLINE void small_block(const Row& row, size_t d, Column* columns) const {
    const auto& pair = ring_.pair();
    Both sums[kBlock];
    CMCRT_UNROLL
    for (size_t j = 0; j < kBlock; ++j) sums[j] = pair.zero();
    const Both* const powers = powers_.data() + d;
    for (size_t t = row.first; t < row.end; ++t) {
      const auto [size, at] = small_terms_[t];
      CMCRT_UNROLL
      for (size_t j = 0; j < kBlock; ++j) sums[j] = pair.mac_small(sums[j], powers[at + j], size);
    }
    CMCRT_UNROLL
    for (size_t j = 0; j < kBlock; ++j) {
      columns[j] = pair.column();
      pair.add_to(columns[j], sums[j]);
    }
  }

  CMCRT_INLINE void large_block(const Row& row, size_t d, size_t digits, Column* columns) const {
    const auto& pair = ring_.pair();
    Column sums[Ring::kColumns];
    CMCRT_UNROLL
    for (size_t j = 0; j < Ring::kColumns; ++j) sums[j] = pair.column();
    const size_t end = std::min(digits, d + Ring::kColumns);
    for (size_t t = row.first; t < row.end && terms_[t].shift < end; ++t) {
      const Both* const power = powers_.data() + (terms_[t].place + d - terms_[t].shift);
      const Vec factor = factors_[t];
      CMCRT_UNROLL
      for (size_t j = 0; j < Ring::kColumns; ++j) pair.mac(sums[j], power[j], factor);
    }
    CMCRT_UNROLL
    for (size_t j = 0; j < Ring::kColumns; ++j) columns[j] = sums[j];
  }

  const Ring& ring_;
  size_t degree_, stride_;
  std::vector<Both> powers_, coefficients_;
  std::vector<Column> sums_;  ///< For each row, a block of columns and the carry out of it.
  std::vector<uint32_t> exponents_, present_, negated_;
  std::vector<Row> rows_;
  std::vector<SmallTerm> small_terms_;
  std::vector<Term> terms_;
  std::vector<Vec> factors_;  ///< For each of terms_.
  std::vector<Vec> constants_;
};

}  // namespace cmcrt
