#include "common/modular/modular_polynomial.h"

#include <cmath>
#include <map>
#include <mutex>

#include "common/error.h"
#include "common/modular/q_expansion.h"

namespace cmcrt {
namespace {

/// A Bivariate modulo one prime.
using Residues = std::vector<Series>;

/// For each f, the coefficients of the P with P(T) = f / x^degree; all have degree + 1 terms.
Residues as_polynomials(const SeriesRing& ring, Invariant invariant, Residues functions) {
  const size_t degree = functions.front().size() - 1;
  const Series T = q_expansion(ring, invariant, degree + 1);
  const Series reciprocal = ring.inverse(T);
  Residues result(functions.size(), Series(degree + 1));
  Series power = ring.power(T, degree);  // (x T)^k
  for (size_t k = degree + 1; k-- > 0; power = ring.multiply(power, reciprocal, k)) {
    for (size_t f = 0; f < functions.size(); ++f) {
      uint64_t* rest = &functions[f][degree - k];
      result[f][k] = rest[0];
      for (size_t i = 1; i <= k && rest[0] != 0; ++i)
        rest[i] = ring.sub(rest[i], ring.mul(rest[0], power[i]));
    }
  }
  return result;
}

/// Entry k is x times the sum of the k-th powers of T((tau + i) / ell) over i mod ell: ell times
/// every ell-th term of T^k. So few terms are cheaper from baby and giant powers than from T^k.
Residues power_sums(const SeriesRing& ring, Invariant invariant, size_t ell,
                    const std::stop_token& stop) {
  // Weber's x f is a series in x^24, which is 24 times shorter when written so.
  const size_t stride = invariant.is_weber() ? 24 : 1;
  const size_t length = ell * (ell + 1) / stride + 1;
  Series T = q_expansion(ring, invariant, ell * (ell + 1) + 1);
  for (size_t i = 0; i < length; ++i) T[i] = T[i * stride];
  const auto span = static_cast<size_t>(std::sqrt(ell)) + 1;
  Residues babies{{}, T};
  while (babies.size() <= span) babies.push_back(ring.multiply(babies.back(), T, length));
  Residues sums(ell + 1, Series(ell + 2));
  Series giant;
  for (size_t k = 1; k <= ell; ++k) {
    throw_if_stopped(stop);
    const Series& baby = babies[(k - 1) % span + 1];
    if (k > span && (k - 1) % span == 0)
      giant = giant.empty() ? babies[span] : ring.multiply(giant, babies[span], length);
    for (size_t n = k == ell ? 0 : 1; n <= ell + 1; ++n) {
      const size_t index = k + ell * n - ell;
      if (index % stride != 0) continue;
      const size_t top = index / stride;
      sums[k][n] =
          ring.mul(ell, giant.empty() ? baby[top] : ring.convolve(baby, giant, 0, top, top));
    }
  }
  return sums;
}

// Phi(X, T) = (X - T(ell tau)) E(X), where Newton's identities give the coefficients e_k of E.
Residues Phi_modulo(const SeriesRing& ring, Invariant invariant, size_t ell,
                    const std::stop_token& stop) {
  const Residues sums = power_sums(ring, invariant, ell, stop);
  const size_t length = ell + 2;
  Residues e(ell + 2, Series(length));  // Times x. Only e_ell has a pole.
  e[0][1] = 1;
  for (size_t k = 1; k <= ell; ++k) {
    throw_if_stopped(stop);
    const uint64_t scale = ring.sub(0, inverse_mod(k, ring.prime()));
    for (size_t n = 0; n < length; ++n) {
      uint64_t sum = sums[k][n];
      for (size_t i = 1; i < k; ++i)
        sum = ring.add(sum, ring.convolve(sums[i], e[k - i], 1, n, n + 1));
      e[k][n] = ring.mul(sum, scale);
    }
  }
  // T(ell tau) = x^-ell + constant + O(x^ell).
  const uint64_t constant = q_expansion(ring, invariant, 2)[1];
  Residues coefficients(ell + 2, Series(length));  // Times x^(ell + 1).
  for (size_t k = 0; k <= ell + 1; ++k) {
    Series& coefficient = coefficients[ell + 1 - k];
    for (size_t n = 0; n < length; ++n) {
      if (n >= ell) coefficient[n] = e[k][n - ell];
      if (k == 0) continue;
      const uint64_t shifted = n >= ell ? ring.mul(constant, e[k - 1][n - ell]) : 0;
      coefficient[n] = ring.sub(coefficient[n], ring.add(e[k - 1][n], shifted));
    }
  }
  return as_polynomials(ring, invariant, std::move(coefficients));
}

// The product of j(d tau) - Y over d | N, whose pole has order sigma(N) and leading coefficient 1.
Residues Psi_modulo(const SeriesRing& ring, Invariant invariant) {
  std::vector<size_t> divisors;
  size_t sigma = 0;
  for (size_t d = 1; d <= invariant.level; ++d) {
    if (invariant.level % d != 0) continue;
    divisors.push_back(d);
    sigma += d;
  }
  const Series j = q_expansion(ring, kJ, sigma + 1);
  Residues product(divisors.size() + 1, Series(sigma + 1));  // By power of Y; times x^(sum of d).
  product[0][0] = 1;
  for (const size_t d : divisors) {
    for (size_t k = product.size(); k-- > 0;) {
      for (size_t n = sigma + 1; n-- > 0;) {
        product[k][n] = ring.sub(ring.convolve(j, product[k], 0, n / d, n, d),
                                 k > 0 && n >= d ? product[k - 1][n - d] : 0);
      }
    }
  }
  const Residues by_Y = as_polynomials(ring, invariant, std::move(product));
  Residues Psi(sigma + 1, Series(by_Y.size()));
  for (size_t i = 0; i <= sigma; ++i) {
    for (size_t k = 0; k < by_Y.size(); ++k) Psi[i][k] = by_Y[k][i];
  }
  return Psi;
}

/// Adds primes until every coefficient is 2^32 times smaller than their product. The series have
/// far larger coefficients than the result, so this is much faster than working over Z.
template <class Compute>
Bivariate lift_to_integers(Compute modulo) {
  Bivariate result;
  Integer M = 1;
  uint64_t p = (uint64_t{1} << SeriesRing::kPrimeBits) + 1;
  for (size_t height = 0; height + 32 >= bit_length(M);) {
    do p -= 2;
    while (!is_prime(p));
    const SeriesRing ring(p);
    const Residues residues = modulo(ring);
    result.resize(residues.size(), std::vector<Integer>(residues.front().size()));
    const uint64_t inverse = inverse_mod(residue(M, p), p);
    for (size_t i = 0; i < residues.size(); ++i) {
      for (size_t k = 0; k < residues[i].size(); ++k) {
        Integer& x = result[i][k];
        const uint64_t digit = ring.mul(ring.sub(residues[i][k], residue(x, p)), inverse);
        if (digit == 0) continue;
        (2 * digit < p ? mpz_addmul_ui : mpz_submul_ui)(x.get_mpz_t(), M.get_mpz_t(),
                                                        std::min(digit, p - digit));
        height = std::max(height, bit_length(x));
      }
    }
    M *= p;
  }
  return result;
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
  return remembered(invariant, ell, [&] {
    return lift_to_integers(
        [&](const SeriesRing& ring) { return Phi_modulo(ring, invariant, ell, stop); });
  });
}

std::shared_ptr<const Bivariate> j_relation(Invariant invariant) {
  return remembered(invariant, 0, [&] {
    if (invariant.is_weber()) return weber_j_relation();
    return lift_to_integers([&](const SeriesRing& ring) { return Psi_modulo(ring, invariant); });
  });
}

}  // namespace cmcrt
