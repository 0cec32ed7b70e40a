// The power of root_kernel.h for a short modulus f. Products are plain, and a table of the
// X^(n + j) mod f takes the place of a quotient, which spares one reduction modulo q in three.
#pragma once

#include "coordinator/roots/lane_residues.h"

namespace cmcrt {

template <class F>
class LaneShortPower {
 public:
  static_assert(kLongestShortPower <= Transform<F>::kDigitTerms, "One sum holds a coefficient");

  LaneShortPower(const RootWork& work, const PowerProblem& problem)
      : n_(problem.modulus.size() / work.system.size() - 1),
        width_((n_ + kBlock - 1) / kBlock * kBlock),
        residues_(work.system, work.team),
        table_(residues_.zeros(n_ * width_)),
        power_(residues_.linear(problem.shift, n_)),
        high_(residues_.zeros(n_)),
        square_(residues_.zeros(2 * width_)),
        padded_(n_ + 3 * kBlock) {
    CMCRT_REQUIRE(n_ <= kLongestShortPower);
    const Polynomial f = residues_.load(problem.modulus, n_ + 1);
    // Each row is X times the one before, which begins as X^(n - 1). Coefficient n of f is 1.
    Polynomial row = high_;
    for (size_t c = 0; c < row.size(); ++c) row[c][n_ - 1] = f[c][n_];
    for (size_t j = 0; j < n_; ++j) {
      residues_.reduce(high_, n_, 1, [&](size_t c, size_t k) {
        const F& field = residues_.field(c);
        const Vec shifted = k > 0 ? field.mul(row[c][k - 1], f[c][n_]) : Vec{};
        return field.sub(shifted, field.mul(row[c][n_ - 1], f[c][k]));
      });
      row.swap(high_);
      for (size_t c = 0; c < row.size(); ++c) {
        for (size_t k = 0; k < n_; ++k)
          table_[c][j * width_ + k] = residues_.field(c).as_digit(row[c][k]);
      }
    }
    for (size_t c = 0; c < row.size(); ++c)
      shifts_.push_back(residues_.field(c).constant(problem.shift));
  }

  void square(bool then_multiply) {
    const size_t n = n_;
    for (size_t c = 0; c < power_.size(); ++c) square_channel(c, then_multiply);
    residues_.reduce(high_, n, 1, [&](size_t c, size_t k) { return square_[c][n + k]; });
    for (size_t c = 0; c < power_.size(); ++c) fold_channel(c);
    residues_.reduce(power_, n, 1, [&](size_t c, size_t k) { return square_[c][k]; });
  }

  [[nodiscard]] std::vector<uint64_t> result() const { return residues_.store(power_, 0, n_); }

 private:
  using Vec = typename F::Vec;
  using Pack = Packed<F>;
  using Polynomial = typename LaneResidues<F>::Polynomial;
  static constexpr size_t kBlock = Pack::kParts;

  /// A pack of neighbouring coefficients shares one factor of each term.
  void square_channel(size_t c, bool then_multiply) {
    const Pack pack(residues_.field(c));
    const F& field = pack.field();
    const size_t n = n_;
    Vec* const a = padded_.data() + kBlock;
    Vec* const square = square_[c].data();
    for (size_t i = 0; i < n; ++i) a[i] = field.as_digit(power_[c][i]);
    for (size_t k = 0; k < 2 * n; k += kBlock) {
      const auto window = [&](size_t i) CMCRT_INLINE_LAMBDA {
        return Pack::each([&](unsigned part) CMCRT_INLINE_LAMBDA { return *(a + k + part - i); });
      };
      size_t i = std::min(n - 1, k < n ? 0 : k + 1 - n);
      auto sum = pack.product(window(i), a[i]);
      for (const size_t end = std::min(n, k + kBlock); ++i < end;) pack.mac(sum, window(i), a[i]);
      const auto reduced = pack.reduce(sum);
      CMCRT_UNROLL
      for (unsigned part = 0; part < kBlock; ++part) square[k + part] = reduced[part];
    }
    if (then_multiply) multiply_by_linear(field, square, 2 * n, shifts_[c]);
  }

  void fold_channel(size_t c) {
    const Pack pack(residues_.field(c));
    Vec* const high = high_[c].data();
    Vec* const square = square_[c].data();
    for (size_t j = 0; j < n_; ++j) high[j] = pack.field().as_digit(high[j]);
    for (size_t k = 0; k < n_; k += kBlock) {
      const Vec* row = &table_[c][k];
      const auto entries = [&]() CMCRT_INLINE_LAMBDA {
        return Pack::each([&](unsigned part) CMCRT_INLINE_LAMBDA { return row[part]; });
      };
      auto sum = pack.product(entries(), high[0]);
      for (size_t j = 1; j < n_; ++j) {
        row += width_;
        pack.mac(sum, entries(), high[j]);
      }
      const auto reduced = pack.reduce(sum);
      CMCRT_UNROLL
      for (unsigned part = 0; part < kBlock; ++part)
        square[k + part] = pack.field().plus(square[k + part], reduced[part]);
    }
  }

  size_t n_, width_;
  LaneResidues<F> residues_;
  Polynomial table_, power_, high_, square_;
  std::vector<Vec> padded_, shifts_;  ///< The first holds a channel of the power, between zeros.
};

}  // namespace cmcrt
