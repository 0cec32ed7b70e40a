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

  /// Set by BM_ModularPolynomial in bench/kernels.cpp. The second bounds the memory.
  static constexpr size_t kLeastGiantSteps = 17, kMostBabySteps = 12;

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
    // Column m holds what each higher power of T has where T^(degree - m) begins.
    Table columns(degree + 1);
    for (size_t m = 0; m <= degree; ++m) {
      for (size_t i = 0; i < m; ++i) columns[m].push_back(powers[degree - i][m - i]);
    }
    for (Series& f : functions) {
      for (size_t m = 1; m <= degree; ++m)
        f[m] = ring_.sub(f[m], ring_.dot(f.data(), columns[m].data(), 1, m));
      for (size_t k = 0; 2 * k < degree; ++k) std::swap(f[k], f[degree - k]);
    }
    return functions;
  }

  /// Entry k is x times the sum of the k-th powers of T((tau + i) / ell) over i mod ell, which is
  /// ell times every ell-th term of T^k. Each has that length.
  Table power_sums(size_t ell, size_t length) {
    // Weber's x f is a series in x^24, which is 24 times shorter when written so.
    const size_t stride = invariant_.is_weber() ? 24 : 1;
    Series T = q_expansion(ring_, invariant_, ell * (length - 1) + 1);
    for (size_t i = 0; i * stride < T.size(); ++i) T[i] = T[i * stride];
    T.resize((T.size() - 1) / stride + 1);
    Table sums(ell + 1, Series(length));
    if (stride == 1 && ell >= kLeastGiantSteps) {
      sum_by_giant_steps(T, sums);
    } else {
      ring_.for_each_power(T, ell, [&](size_t k, const Series& power) {
        throw_if_stopped(stop_);
        for (size_t n = k == ell ? 0 : 1; n < length; ++n) {
          const size_t index = k + ell * n - ell;
          if (index % stride == 0) sums[k][n] = power[index / stride];
        }
      });
    }
    const Vec times = ring_.constant(static_cast<int64_t>(ell));
    for (Series& sum : sums) {
      for (Vec& term : sum) term = ring_.mul(term, times);
    }
    return sums;
  }

  /// Only every ell-th term of T^k is wanted. So its factors T^b and T^(k - b), of which there are
  /// few, are each cut into ell series by the exponent modulo ell, and matching ones are
  /// multiplied.
  void sum_by_giant_steps(const Series& T, Table& sums) {
    const size_t ell = sums.size() - 1, length = sums[0].size();
    const size_t count = truncated_size(2 * length - 1);
    const size_t babies = std::min(kMostBabySteps, static_cast<size_t>(std::sqrt(ell)) + 1);
    // The values of the series whose terms have the indices first + sign r + ell i, by value and r.
    const auto cut = [&](const Series& power, size_t first, size_t sign) {
      Series values(count * ell), part;
      for (size_t r = 0; r < ell; ++r) {
        part.resize(length);
        for (size_t i = 0, index = first + sign * r; i < length; ++i, index += ell)
          part[i] = index < power.size() ? power[index] : Vec{};
        ring_.to_values(part, count);
        for (size_t i = 0; i < count; ++i) values[i * ell + r] = part[i];
      }
      return values;
    };
    Table small;
    Series giant;
    ring_.for_each_power(T, babies, [&](size_t b, const Series& power) {
      throw_if_stopped(stop_);
      for (size_t n = 1; n < length; ++n) sums[b][n] = power[b + ell * n - ell];
      small.push_back(cut(power, b, -size_t{1}));
      if (b == babies) giant = power;
    });
    ring_.for_each_power(giant, (ell - 1) / babies, [&](size_t g, const Series& power) {
      throw_if_stopped(stop_);
      const Series large = cut(power, g * babies - ell, 1);
      for (size_t b = 1; b <= babies && g * babies + b <= ell; ++b) {
        Series& sum = sums[g * babies + b];
        sum.resize(count);
        for (size_t i = 0; i < count; ++i)
          sum[i] = ring_.dot(&large[i * ell], &small[b - 1][i * ell], 1, ell);
        ring_.to_coefficients(sum, length);
      }
    });
  }

  /// The coefficients e_k of the monic polynomial whose roots have these power sums, from k = 1, by
  /// Newton's identities. All are series of one length.
  Table from_power_sums(Table sums) {
    const size_t length = sums.back().size(), count = truncated_size(2 * length - 1);
    const size_t degree = sums.size() - 1;
    Table e(degree + 1);
    Series of_sums(count * degree), of_e(count * degree), values;  // By value, and then by k.
    const auto keep = [&](Series& all, size_t k, const Series& series) {
      ring_.to_values(values = series, count);
      for (size_t i = 0; i < count; ++i) all[i * degree + k] = values[i];
    };
    for (size_t k = 1; k <= degree; ++k) {
      throw_if_stopped(stop_);
      e[k].resize(k > 1 ? count : length);
      if (k > 1) {
        keep(of_sums, k - 1, sums[k - 1]);
        keep(of_e, k - 1, e[k - 1]);
        for (size_t i = 0; i < count; ++i)
          e[k][i] = ring_.dot(&of_sums[i * degree + 1], &of_e[i * degree + k - 1], -1, k - 1);
        ring_.to_coefficients(e[k], length);
      }
      const Vec scale = ring_.neg(ring_.reciprocal(k));
      for (size_t n = 0; n < length; ++n)
        e[k][n] = ring_.mul(ring_.add(e[k][n], sums[k][n]), scale);
    }
    return e;
  }

  /// Entry k is x times the coefficient of X^(ell - k) in the product E of X - T((tau + i) / ell),
  /// to that length. Only entry ell has a pole, and one more entry is 0.
  Table upper_roots(size_t ell, size_t length) {
    Table sums = power_sums(ell, length);
    const Vec pole = sums[ell][0];
    for (Series& sum : sums) sum.erase(sum.begin());
    Table e = from_power_sums(std::move(sums));
    for (Series& series : e) series.insert(series.begin(), Vec{});
    e[0].resize(length);
    e[0][1] = ring_.one();
    e[ell][0] = ring_.neg(ring_.mul(pole, ring_.reciprocal(ell)));
    e.emplace_back(length);
    return e;
  }

  /// For an ell of the level: multiplies E by the product of X - T(tau + i / ell) over 0 < i < ell.
  /// The entries are then times x^ell, with one more that is 0 as before.
  Table with_side_roots(const Table& e, size_t ell) {
    const size_t length = e[0].size();
    Table sums(ell);  // Of the powers of x T(tau + i / ell), over those i.
    const Vec others = ring_.constant(static_cast<int64_t>(ell) - 1);
    ring_.for_each_power(
        q_expansion(ring_, invariant_, length), ell - 1, [&](size_t k, const Series& power) {
          for (size_t n = 0; n < length; ++n) {
            sums[k].push_back(n % ell == k ? ring_.mul(power[n], others) : ring_.neg(power[n]));
          }
        });
    Table side = from_power_sums(std::move(sums));
    side[0].resize(length);
    side[0][0] = ring_.one();
    Table product(2 * ell + 1, Series(length));
    for (size_t j = 0; j < ell; ++j) {
      for (size_t k = 0; k <= ell; ++k) {
        for (size_t n = 0, shift = ell - 1 - j; n + shift < length; ++n) {
          Vec& term = product[j + k][n + shift];
          term = ring_.add(term, ring_.convolve(side[j], e[k], 0, n, n));
        }
      }
    }
    return product;
  }

  /// Phi(X, T) = (X - T(ell tau)) E(X), by power of X, times x to its degree.
  Table Phi_coefficients(size_t ell) {
    const size_t degree = modular_degree(invariant_, ell), length = degree + 1;
    Table e = upper_roots(ell, length);
    if (degree > ell + 1) e = with_side_roots(e, ell);
    const Series T = q_expansion(ring_, invariant_, 3);
    Table coefficients(degree + 1, Series(length));
    for (size_t k = 0; k <= degree; ++k) {
      Series& coefficient = coefficients[degree - k];
      for (size_t n = 0; n < length; ++n) {
        if (n >= ell) coefficient[n] = e[k][n - ell];
        if (k > 0)
          coefficient[n] =
              ring_.sub(coefficient[n], ring_.convolve(T, e[k - 1], 0, n / ell, n, ell));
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
