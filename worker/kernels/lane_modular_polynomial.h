// A modular polynomial reduced modulo each lane's prime, for evaluation in one variable.
#pragma once

#include "common/lanes/integer_reducer.h"

namespace cmcrt {

/// Holds -Phi, whose remainders need no subtraction, and only its non-zero terms: Weber's
/// polynomials have one in 24. A row of small coefficients keeps them as integers, whose products
/// cost half as much or less.
template <class F>
class LaneModularPolynomial {
 public:
  LaneModularPolynomial(const F& field, const Bivariate& Phi) {
    IntegerReducer<F> reduced(field);
    const uint64_t room = (uint64_t{1} << F::kSmallBits) / std::ranges::max(field.primes());
    Integer weight;
    for (const auto& row : std::span(Phi).first(Phi.size() - 1)) {
      weight = 0;
      for (const Integer& coefficient : row)
        (coefficient < 0 ? mpz_sub : mpz_add)(weight.get_mpz_t(), weight.get_mpz_t(),
                                              coefficient.get_mpz_t());
      const bool small = weight < room;
      for (uint32_t k = 0; k < row.size(); ++k) {
        if (row[k] == 0) continue;
        if (small) {
          small_terms_.push_back(
              {static_cast<typename F::Word>(row[k].get_ui()), 2 * k + (row[k] > 0 ? 1 : 0)});
        } else {
          coefficients_.push_back(field.neg(reduced(row[k])));
          exponents_.push_back(2 * k);
        }
      }
      ends_.push_back({small_terms_.size(), exponents_.size()});
    }
  }

  [[nodiscard]] size_t degree() const { return ends_.size(); }

  /// Writes the degree() + 1 coefficients of -Phi(X, y). `powers` is room for twice as many.
  template <class Ring, class Vec = typename Ring::Vec>
  CMCRT_INLINE void evaluate(const Ring& ring, const Vec& y, Vec* powers, Vec* result) const {
    const size_t d = degree();
    const bool has_small = !small_terms_.empty();
    for (size_t k = 0; k <= d; ++k) {
      const Vec power = k == 0   ? ring.one()
                        : k == 1 ? y
                                 : ring.mul(powers[k / 2 * 2], powers[(k + 1) / 2 * 2]);
      powers[2 * k] = power;
      if (has_small) powers[2 * k + 1] = ring.template minus<1>(typename F::Vec{}, power);
    }
    const SmallTerm* small_terms = small_terms_.data();
    const typename F::Vec* coefficients = coefficients_.data();
    const uint32_t* exponents = exponents_.data();
    size_t small = 0, term = 0;
    for (size_t i = 0; i < d; ++i) {
      const auto [small_end, end] = ends_[i];
      if (term < end) {
        auto sum = ring.product(powers[exponents[term]], coefficients[term]);
        while (++term < end) ring.mac(sum, powers[exponents[term]], coefficients[term]);
        result[i] = ring.reduce(sum);
      } else if (small < small_end) {
        Vec sum = ring.zero();
        for (; small < small_end; ++small)
          sum = ring.mac_small(sum, powers[small_terms[small].power], small_terms[small].size);
        result[i] = ring.reduce_small(sum);
      } else {
        result[i] = ring.zero();
      }
    }
    result[d] = ring.neg(ring.one());
  }

  /// Phi(X, y), for the paths that are not hot.
  [[nodiscard]] std::vector<typename F::Vec> at(const F& field, const typename F::Vec& y) const {
    std::vector<typename F::Vec> powers(2 * degree() + 2), result(degree() + 1);
    evaluate(field, y, powers.data(), result.data());
    for (auto& coefficient : result) coefficient = field.neg(coefficient);
    return result;
  }

 private:
  // Terms name their power of y by its place: y^k is at 2k, and -y^k at 2k + 1.
  struct SmallTerm {
    typename F::Word size;
    uint32_t power;
  };

  std::vector<SmallTerm> small_terms_;
  std::vector<typename F::Vec> coefficients_;
  std::vector<uint32_t> exponents_;              ///< For each of coefficients_.
  std::vector<std::pair<size_t, size_t>> ends_;  ///< Of both kinds of term, for each power of X.
};

}  // namespace cmcrt
