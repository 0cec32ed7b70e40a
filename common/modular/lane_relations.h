// relation_kernel.h over one lane type. A modular function that is holomorphic away from the cusp
// is the polynomial in the invariant T that has the same polar part.
#pragma once

#include "common/modular/q_expansion.h"

namespace cmcrt {

template <class F>
class LaneRelations {
 public:
  static RelationKernel kernel() { return {F::kTransformBits, F::kLanes, &LaneRelations::run}; }

 private:
  using Vec = typename F::Vec;
  using Series = std::vector<Vec>;
  using Table = std::vector<Series>;

  LaneRelations(const TransformPrime* primes, Invariant invariant, const std::stop_token& stop)
      : ring_(primes), invariant_(invariant), stop_(stop) {}

  static std::vector<BivariateResidues> run(const TransformPrime* primes, Invariant invariant,
                                            uint32_t ell, const std::stop_token& stop) {
    LaneRelations self(primes, invariant, stop);
    // By power of the other variable, and then of T.
    const Table table =
        self.as_polynomials(ell == 0 ? self.Psi_coefficients() : self.Phi_coefficients(ell));
    std::vector<BivariateResidues> result(
        F::kLanes, {table.front().size(), std::vector<uint64_t>(table.size())});
    for (size_t k = 0; k < table.size(); ++k) {
      for (size_t i = 0; i < table[k].size(); ++i) {
        const typename F::Integers integers = self.ring_.store(table[k][i]);
        for (unsigned lane = 0; lane < F::kLanes; ++lane) result[lane][i][k] = integers[lane];
      }
    }
    return result;
  }

  /// For each f, the coefficients of the P with P(T) = f / x^degree; all have degree + 1 terms.
  Table as_polynomials(Table functions) {
    const size_t degree = functions.front().size() - 1;
    Table powers{{ring_.one()}};
    ring_.for_each_power(q_expansion(ring_, invariant_, degree + 1), degree,
                         [&](size_t k, const Series& power) {
                           powers.emplace_back(power.data(), power.data() + k + 1);
                         });
    for (Series& f : functions) {
      for (size_t k = degree; k > 0; --k) {
        Vec* rest = &f[degree - k];
        for (size_t i = 1; i <= k; ++i)
          rest[i] = ring_.sub(rest[i], ring_.mul(rest[0], powers[k][i]));
      }
      for (size_t k = 0; 2 * k < degree; ++k) std::swap(f[k], f[degree - k]);
    }
    return functions;
  }

  /// Entry k is x times the sum of the k-th powers of T((tau + i) / ell) over i mod ell, which is
  /// ell times every ell-th term of T^k.
  Table power_sums(size_t ell) {
    // Weber's x f is a series in x^24, which is 24 times shorter when written so.
    const size_t stride = invariant_.is_weber() ? 24 : 1;
    Series T = q_expansion(ring_, invariant_, ell * (ell + 1) + 1);
    for (size_t i = 0; i * stride < T.size(); ++i) T[i] = T[i * stride];
    T.resize((T.size() - 1) / stride + 1);
    const Vec times = ring_.constant(static_cast<int64_t>(ell));
    Table sums(ell + 1, Series(ell + 2));
    ring_.for_each_power(T, ell, [&](size_t k, const Series& power) {
      throw_if_stopped(stop_);
      for (size_t n = k == ell ? 0 : 1; n <= ell + 1; ++n) {
        const size_t index = k + ell * n - ell;
        if (index % stride == 0) sums[k][n] = ring_.mul(times, power[index / stride]);
      }
    });
    return sums;
  }

  /// Phi(X, T) = (X - T(ell tau)) E(X), where Newton's identities give the coefficients e_k of E.
  /// The result is by power of X, times x^(ell + 1).
  Table Phi_coefficients(size_t ell) {
    const Table sums = power_sums(ell);
    const size_t length = ell + 2;
    Table e(ell + 2, Series(length));  // Times x. Only e_ell has a pole.
    e[0][1] = ring_.one();
    for (size_t k = 1; k <= ell; ++k) {
      throw_if_stopped(stop_);
      const Vec scale = ring_.neg(ring_.reciprocal(k));
      for (size_t n = 0; n < length; ++n) {
        Vec sum = sums[k][n];
        for (size_t i = 1; i < k; ++i)
          sum = ring_.add(sum, ring_.convolve(sums[i], e[k - i], 1, n, n + 1));
        e[k][n] = ring_.mul(sum, scale);
      }
    }
    // T(ell tau) = x^-ell + constant + O(x^ell).
    const Vec constant = q_expansion(ring_, invariant_, 2)[1];
    Table coefficients(ell + 2, Series(length));
    for (size_t k = 0; k <= ell + 1; ++k) {
      Series& coefficient = coefficients[ell + 1 - k];
      for (size_t n = 0; n < length; ++n) {
        if (n >= ell) coefficient[n] = e[k][n - ell];
        if (k == 0) continue;
        const Vec shifted = n >= ell ? ring_.mul(constant, e[k - 1][n - ell]) : Vec{};
        coefficient[n] = ring_.sub(coefficient[n], ring_.add(e[k - 1][n], shifted));
      }
    }
    return coefficients;
  }

  /// The product of j(d tau) - Y over d | N, by power of Y, times x^sigma(N).
  Table Psi_coefficients() {
    std::vector<size_t> divisors;
    size_t sigma = 0;
    for (size_t d = 1; d <= invariant_.level; ++d) {
      if (invariant_.level % d != 0) continue;
      divisors.push_back(d);
      sigma += d;
    }
    const Series j = q_expansion(ring_, kJ, sigma + 1);
    Table product(divisors.size() + 1, Series(sigma + 1));
    product[0][0] = ring_.one();
    for (const size_t d : divisors) {
      for (size_t k = product.size(); k-- > 0;) {
        for (size_t n = sigma + 1; n-- > 0;) {
          product[k][n] = ring_.sub(ring_.convolve(j, product[k], 0, n / d, n, d),
                                    k > 0 && n >= d ? product[k - 1][n - d] : Vec{});
        }
      }
    }
    return product;
  }

  SeriesRing<F> ring_;
  Invariant invariant_;
  const std::stop_token& stop_;
};

}  // namespace cmcrt
