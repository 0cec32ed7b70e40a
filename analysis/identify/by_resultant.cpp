#include "analysis/identify/by_resultant.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/arith/word.h"
#include "common/error.h"
#include "common/modular/modular_polynomial.h"

#include "common/arith/flint_rational.h"

namespace cmcrt {
namespace {

bool divides_modulo(const NmodPoly& divisor, const NmodPoly& f) {
  NmodPoly remainder(f->mod.n);
  nmod_poly_rem(remainder, f, divisor);
  return remainder->length == 0;
}

Integer absolute_sum(const std::vector<Integer>& f) {
  Integer sum;
  for (const Integer& coefficient : f) sum += abs(coefficient);
  return sum;
}

/// Res_Y(H(Y), Phi(X, Y)), which is monic of degree h (ell + 1), from its values at 0, 1, 2, ...
void resultant_modulo(NmodPoly& G, const std::vector<Integer>& H, const Bivariate& Phi,
                      const std::stop_token& stop) {
  const uint64_t p = G->mod.n;
  const NmodPoly reduced(p, residues_of(H, p));
  std::vector<std::vector<uint64_t>> rows;
  for (const std::vector<Integer>& row : Phi) rows.push_back(residues_of(row, p));
  const auto length = static_cast<slong>(rows.size());
  std::vector<mp_limb_t> points((H.size() - 1) * (Phi.size() - 1) + 1), values(points.size());
  std::iota(points.begin(), points.end(), 0);
  NmodPoly at_point(p);
  for (const mp_limb_t x : points) {
    throw_if_stopped(stop);
    for (slong k = length; k-- > 0;) {  // Phi is symmetric, so a row serves as a column.
      const uint64_t value = _nmod_poly_evaluate_nmod(rows[k].data(), length, x, G->mod);
      nmod_poly_set_coeff_ui(at_point, k, value);
    }
    values[x] = nmod_poly_resultant(reduced, at_point);
  }
  nmod_poly_interpolate_nmod_vec(G, points.data(), values.data(),
                                 static_cast<slong>(points.size()));
}

/// Steps 4 to 8. The resultant comes by the CRT, and each prime may already say no (Remark 29).
bool square_divides_resultant(const std::vector<Integer>& H, uint32_t ell,
                              const std::stop_token& stop) {
  const auto Phi = modular_polynomial(kJ, ell, stop);
  Integer Phi_size;
  for (const std::vector<Integer>& row : *Phi) Phi_size += absolute_sum(row);
  // The product of the sizes of the rows of Sylvester's matrix bounds its determinant.
  const size_t bits =
      (ell + 1) * bit_length(absolute_sum(H)) + (H.size() - 1) * bit_length(Phi_size);
  FmpzPoly square(H), G;
  fmpz_poly_sqr(square, square);
  Fmpz modulus(1);
  for (uint64_t p = uint64_t{1} << 62; fmpz_bits(modulus) <= bits + 1;) {
    if (!is_prime(--p)) continue;
    NmodPoly part(p), divisor(p);
    resultant_modulo(part, H, *Phi, stop);
    fmpz_poly_get_nmod_poly(divisor, square);
    if (!divides_modulo(divisor, part)) return false;
    fmpz_poly_CRT_ui(G, G, modulus, part, /*sign=*/1);
    fmpz_mul_ui(modulus, modulus, p);
  }
  return fmpz_poly_divides(FmpzPoly(), G, square) != 0;
}

}  // namespace

// With ell = 12m + 4 delta + 6 epsilon + 1, it is j^delta (j - 1728)^epsilon times the polynomial
// part of j^m F(a/12, b/12; 1; 1728/j), where (a, b) is (1, 5), or (7, 11) if epsilon is 1.
std::vector<uint64_t> supersingular_polynomial(uint64_t ell) {
  if (ell == 3) return {0, 1};
  const bool has_1728 = ell % 4 == 3;
  const uint64_t a = has_1728 ? 7 : 1, b = a + 4;
  std::vector<uint64_t> f{1};  // From the leading term down.
  for (uint64_t k = 0; k < ell / 12; ++k) {
    const uint64_t rise = 12 * (a + 12 * k) * (b + 12 * k) % ell;
    f.push_back(f.back() * rise * inverse_mod((k + 1) * (k + 1) % ell, ell) % ell);
  }
  if (has_1728) {
    f.push_back(0);
    for (size_t i = f.size(); i-- > 1;) f[i] = (f[i] + (ell - 1728 % ell) * f[i - 1]) % ell;
  }
  if (ell % 3 == 2) f.push_back(0);
  std::ranges::reverse(f);
  return f;
}

ResultantTest test_resultant(const std::vector<Integer>& H, const std::stop_token& stop) {
  CMCRT_REQUIRE(H.back() == 1 && FmpzPoly(H).least_factor_degree() == std::ssize(H) - 1);
  const auto h = static_cast<double>(H.size() - 1);
  const auto bound = static_cast<uint32_t>(  // Corollary 21.
      std::pow(2.15 * std::log(h) + 4 * std::log(std::log(h + 1) + 4) + 24, 2));
  for (const uint32_t ell : primes_up_to(bound)) {
    throw_if_stopped(stop);
    if (ell == 2) continue;
    const NmodPoly reduced(ell, residues_of(H, ell));
    if (nmod_poly_is_squarefree(reduced) == 0) continue;
    if (divides_modulo(reduced, NmodPoly(ell, supersingular_polynomial(ell)))) continue;
    const std::string Phi = "Phi_" + std::to_string(ell);
    if (ell > kLargestResultantPrime) {
      throw InputError("Algorithm 1 would need " + Phi + ", and its limit is Phi_" +
                       std::to_string(kLargestResultantPrime) + "; use Algorithm 2");
    }
    const bool divides = square_divides_resultant(H, ell, stop);
    return {divides, std::string("its square ") + (divides ? "divides" : "does not divide") +
                         " its resultant with " + Phi};
  }
  return {false, "under GRH, as it is supersingular or not squarefree modulo each prime up to " +
                     std::to_string(bound)};
}

}  // namespace cmcrt
