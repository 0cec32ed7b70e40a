#include "common/modular/modular_polynomial.h"

#include <deque>
#include <map>
#include <mutex>

#include "common/error.h"
#include "common/modular/q_expansion.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

/// A power series in x. Where it stands for a Laurent series, the comment gives the shift.
struct Series : Flint<fmpz_poly_struct> {
  Series() : FlintObject(fmpz_poly_init) {}

  /// Entry i of `coefficients` goes to x^(stride i).
  explicit Series(const std::vector<Integer>& coefficients, slong stride = 1) : Series() {
    for (size_t i = coefficients.size(); i-- > 0;) {
      fmpz_poly_set_coeff_fmpz(*this, stride * static_cast<slong>(i), Fmpz(coefficients[i]));
    }
  }

  [[nodiscard]] const fmpz* at(slong i) const {
    static const fmpz zero = 0;
    return i >= 0 && i < (*this)->length ? (*this)->coeffs + i : &zero;
  }
};

/// Writes functions with poles of order up to `degree` as polynomials in T.
class PolarParts {
 public:
  PolarParts(Invariant invariant, slong degree) : degree_(degree), powers_(degree + 1) {
    const Series T(q_expansion(invariant, degree + 1));
    fmpz_poly_one(powers_[0]);
    for (slong k = 1; k <= degree; ++k) fmpz_poly_mullow(powers_[k], powers_[k - 1], T, degree + 1);
  }

  /// The coefficients of P with P(T) = f / x^degree.
  [[nodiscard]] std::vector<Integer> polynomial(const Series& f) const {
    std::vector<Fmpz> rest(degree_ + 1);
    for (slong i = 0; i <= degree_; ++i) fmpz_set(rest[i], f.at(i));
    std::vector<Integer> result(degree_ + 1);
    for (slong k = degree_; k >= 0; --k) {
      const fmpz* lead = rest[degree_ - k];
      if (fmpz_is_zero(lead) != 0) continue;
      result[k] = to_integer(lead);
      for (slong i = 1; i <= k; ++i) fmpz_submul(rest[degree_ - k + i], lead, powers_[k].at(i));
    }
    return result;
  }

 private:
  slong degree_;
  std::deque<Series> powers_;  ///< (x T)^k.
};

/// Entry k - 1 is the sum of the k-th powers of T((tau + i) / ell) over i mod ell, shifted by 1:
/// ell times every ell-th term of T^k. Only the last has a pole.
std::deque<Series> power_sums(Invariant invariant, slong ell, const std::stop_token& stop) {
  // Weber's x f is a series in x^24, which is 24 times shorter when written so.
  const slong stride = invariant.is_weber() ? 24 : 1;
  const slong length = ell * (ell + 1) + 1;
  std::vector<Integer> coefficients = q_expansion(invariant, length);
  const slong packed = (length - 1) / stride + 1;
  for (slong i = 0; i < packed; ++i) coefficients[i].swap(coefficients[i * stride]);
  coefficients.resize(packed);
  const Series T(coefficients);
  Series power;
  fmpz_poly_one(power);
  std::deque<Series> sums(ell);
  for (slong k = 1; k <= ell; ++k) {
    throw_if_stopped(stop);
    fmpz_poly_mullow(power, power, T, packed);
    for (slong n = ell; n >= -1; --n) {
      const slong index = k + ell * n;
      if (index < 0 || index % stride != 0) continue;
      fmpz_poly_set_coeff_fmpz(sums[k - 1], n + 1, power.at(index / stride));
    }
    fmpz_poly_scalar_mul_si(sums[k - 1], sums[k - 1], ell);
  }
  return sums;
}

// Phi(X, T) = (X - T(ell tau)) E(X), where Newton's identities give the coefficients e_k of E.
Bivariate compute_modular_polynomial(Invariant invariant, slong ell, const std::stop_token& stop) {
  const std::deque<Series> sums = power_sums(invariant, ell, stop);
  const slong length = ell + 2;
  std::deque<Series> e(ell + 2);  // Shifted by 1.
  fmpz_poly_set_coeff_si(e[0], 1, 1);
  Series term;
  for (slong k = 1; k <= ell; ++k) {
    throw_if_stopped(stop);
    for (slong i = 1; i <= k; ++i) {
      fmpz_poly_mullow(term, sums[i - 1], e[k - i], length + 1);
      fmpz_poly_sub(e[k], e[k], term);
    }
    fmpz_poly_shift_right(e[k], e[k], 1);
    fmpz_poly_scalar_divexact_si(e[k], e[k], k);
  }
  const Series inflated(q_expansion(invariant, 2), ell);  // T(ell tau), shifted by ell.
  const PolarParts polar(invariant, ell + 1);
  Bivariate Phi(ell + 2);
  Series coefficient;  // Shifted by ell + 1.
  for (slong k = 0; k <= ell + 1; ++k) {
    fmpz_poly_shift_left(coefficient, e[k], ell);
    if (k > 0) {
      fmpz_poly_mullow(term, inflated, e[k - 1], length);
      fmpz_poly_sub(coefficient, coefficient, term);
    }
    Phi[ell + 1 - k] = polar.polynomial(coefficient);
  }
  return Phi;
}

/// (X^24 - 16)^3 - Y X^24.
Bivariate weber_j_relation() {
  Bivariate Psi(73, std::vector<Integer>(2));
  Psi[72][0] = 1;
  Psi[48][0] = -48;
  Psi[24] = {768, -1};
  Psi[0][0] = -4096;
  return Psi;
}

// The product of j(d tau) - Y over d | N, whose pole has order sigma(N) and leading coefficient 1.
Bivariate compute_j_relation(Invariant invariant) {
  if (invariant.is_weber()) return weber_j_relation();
  std::vector<slong> divisors;
  slong sigma = 0;
  for (slong d = 1; d <= invariant.level; ++d) {
    if (invariant.level % d != 0) continue;
    divisors.push_back(d);
    sigma += d;
  }
  std::deque<Series> product(divisors.size() + 1);  // By power of Y; shifted by the sum of the d.
  fmpz_poly_one(product[0]);
  Series term;
  for (const slong d : divisors) {
    const Series j(q_expansion(kJ, sigma / d + 1), d);
    for (size_t k = product.size(); k-- > 0;) {
      fmpz_poly_mullow(product[k], product[k], j, sigma + 1);
      if (k == 0) break;
      fmpz_poly_shift_left(term, product[k - 1], d);
      fmpz_poly_sub(product[k], product[k], term);
    }
  }
  const PolarParts polar(invariant, sigma);
  Bivariate Psi(sigma + 1, std::vector<Integer>(product.size()));
  for (size_t k = 0; k < product.size(); ++k) {
    std::vector<Integer> column = polar.polynomial(product[k]);
    for (slong i = 0; i <= sigma; ++i) Psi[i][k].swap(column[i]);
  }
  return Psi;
}

/// The polynomial for (invariant, ell), with ell = 0 for Psi. The stages of a job, and its
/// coordinator and workers in one process, ask for the same ones.
template <class Compute>
std::shared_ptr<const Bivariate> remembered(Invariant invariant, uint32_t ell, Compute compute) {
  constexpr size_t kMostEntries = 256;
  static std::mutex mutex;
  static std::map<std::pair<Invariant, uint32_t>, std::shared_ptr<const Bivariate>> cache;
  {
    const std::lock_guard lock(mutex);
    if (const auto found = cache.find({invariant, ell}); found != cache.end()) return found->second;
  }
  auto result = std::make_shared<const Bivariate>(compute());
  const std::lock_guard lock(mutex);
  if (cache.size() >= kMostEntries) cache.clear();
  return cache[{invariant, ell}] = result;
}

}  // namespace

std::shared_ptr<const Bivariate> modular_polynomial(Invariant invariant, uint32_t ell,
                                                    const std::stop_token& stop) {
  return remembered(invariant, ell,
                    [&] { return compute_modular_polynomial(invariant, ell, stop); });
}

std::shared_ptr<const Bivariate> j_relation(Invariant invariant) {
  return remembered(invariant, 0, [&] { return compute_j_relation(invariant); });
}

}  // namespace cmcrt
