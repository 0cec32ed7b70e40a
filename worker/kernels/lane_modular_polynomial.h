// A modular polynomial reduced modulo each lane's prime, for evaluation in one variable.
#pragma once

#include "common/lanes/integer_reducer.h"

namespace cmcrt {

/// Holds -Phi, whose remainders need no subtraction, and only its non-zero terms: Weber's
/// polynomials have one in 24.
template <class F>
class LaneModularPolynomial {
 public:
  LaneModularPolynomial(const F& field, const Bivariate& Phi) {
    IntegerReducer<F> reduced(field);
    ends_.reserve(Phi.size());
    coefficients_.reserve(Phi.size() * Phi.size());
    for (const auto& row : Phi) {
      for (size_t k = 0; k < row.size(); ++k) {
        if (row[k] == 0) continue;
        coefficients_.push_back(field.neg(reduced(row[k])));
        exponents_.push_back(k);
      }
      ends_.push_back(exponents_.size());
    }
  }

  /// ell + 1.
  [[nodiscard]] size_t degree() const { return ends_.size() - 1; }

  /// Writes the degree() + 1 coefficients of -Phi(X, y). `powers` is room for as many.
  template <class Ring, class Vec = typename Ring::Vec>
  CMCRT_INLINE void evaluate(const Ring& ring, const Vec& y, Vec* powers, Vec* result) const {
    const size_t d = degree();
    powers[0] = ring.one();
    powers[1] = y;
    for (size_t k = 2; k <= d; ++k) powers[k] = ring.mul(powers[k / 2], powers[k - k / 2]);
    const typename F::Vec* coefficients = coefficients_.data();
    const uint32_t* exponents = exponents_.data();
    size_t term = 0;
    for (size_t i = 0; i < d; ++i) {
      const size_t end = ends_[i];
      if (term == end) {
        result[i] = Vec{};
        continue;
      }
      auto sum = ring.product(powers[exponents[term]], coefficients[term]);
      while (++term < end) ring.mac(sum, powers[exponents[term]], coefficients[term]);
      result[i] = ring.reduce(sum);
    }
    result[d] = ring.neg(ring.one());
  }

  /// Phi(X, y), for the paths that are not hot.
  [[nodiscard]] std::vector<typename F::Vec> at(const F& field, const typename F::Vec& y) const {
    std::vector<typename F::Vec> powers(degree() + 1), result(degree() + 1);
    evaluate(field, y, powers.data(), result.data());
    for (auto& coefficient : result) coefficient = field.neg(coefficient);
    return result;
  }

 private:
  std::vector<typename F::Vec> coefficients_;
  std::vector<uint32_t> exponents_;  ///< Of y, for each coefficient.
  std::vector<uint32_t> ends_;       ///< Of the terms of each power of X.
};

}  // namespace cmcrt
