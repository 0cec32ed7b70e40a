#include "coordinator/roots/graeffe_split.h"

#include <cmath>

#include "common/arith/big_field.h"
#include "common/arith/hensel.h"
#include "coordinator/roots/root_images.h"
#include "coordinator/roots/root_kernel.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

// BM_Root in bench/kernels.cpp sets these, and the figures in graeffe_overhead.

/// With fewer bits in u the steps save little, and two roots may well have the same z.
constexpr size_t kLeastOddBits = 64;
/// The fraction of a squaring's time that a step saves, where that is least.
constexpr double kLeastSaving = 0.28;

/// Q' / Q, which is the sum of 1 / (Y - y) over the roots of Q.
BigFraction logarithmic_derivative(BigPolynomial Q, const Integer& q) {
  BigPolynomial slope = derivative(Q);
  for (Integer& coefficient : slope) coefficient %= q;
  return {std::move(slope), std::move(Q)};
}

BigPolynomial remainder_by(const BigPolynomial& f, const BigPolynomial& g, const Integer& q) {
  const ModularContext context(q);
  ModularPoly remainder(context);
  fmpz_mod_poly_rem(remainder, ModularPoly(context, f), ModularPoly(context, g), context);
  return remainder.coefficients(g.size() - 1);
}

/// For A / Q = sum c / (Y - y), the map from y to c on the roots of a factor g of Q: A / Q' mod g.
/// Requires those roots to be simple in Q.
BigPolynomial weights_at(const BigFraction& fraction, const BigPolynomial& g, const Integer& q) {
  const ModularContext context(q);
  const BigPolynomial slope = logarithmic_derivative(fraction.denominator, q).numerator;
  const ModularPoly modulus(context, g);
  ModularPoly weights(context);
  fmpz_mod_poly_invmod(weights, ModularPoly(context, remainder_by(slope, g, q)), modulus, context);
  fmpz_mod_poly_mulmod(weights, weights,
                       ModularPoly(context, remainder_by(fraction.numerator, g, q)), modulus,
                       context);
  return weights.coefficients(g.size() - 1);
}

/// The factor of Q with the roots at which c = 1, for A / Q = sum c / (Z - z). A repeated root of Q
/// is a root of A - Q' whatever its c, and then the result is nullopt.
std::optional<BigPolynomial> part_of_weight_one(RootFinder& finder, BigFraction fraction) {
  const Integer& q = finder.q();
  const auto [slope, Q] = logarithmic_derivative(std::move(fraction.denominator), q);
  BigPolynomial& difference = fraction.numerator;
  for (size_t i = 0; i < slope.size(); ++i) difference[i] = residue(difference[i] - slope[i], q);
  BigPolynomial part = finder.gcd(Q, difference);
  if (part.size() > 1 && finder.gcd(part, remainder_by(slope, part, q)).size() > 1)
    return std::nullopt;
  return part;
}

}  // namespace

double graeffe_overhead(double degree, double d) {
  const double m = degree / d;
  return 4 + (6 * std::sqrt(m) + 0.025 * m) / d;
}

bool graeffe_is_faster(const Integer& q, uint64_t degree, uint64_t d, unsigned lanes) {
  if (degree <= kLongestShortPower) return false;
  Integer u = (q - 1) / d;
  const auto steps = static_cast<double>(bit_length(u)), parts = static_cast<double>(d);
  remove_factor(u, 2);
  // The way back takes a power modulo the part.
  return bit_length(u) >= kLeastOddBits &&
         lanes * graeffe_overhead(static_cast<double>(degree), parts) <
             steps * (kLeastSaving - 1 / parts);
}

std::optional<BigPolynomial> graeffe_split(RootFinder& finder, const BigPolynomial& f,
                                           uint32_t shift, uint64_t d) {
  const Integer& q = finder.q();
  Integer u = (q - 1) / d;
  const size_t v = remove_factor(u, 2), k = bit_length(u);
  CMCRT_REQUIRE(u > 1);
  // The sum of y / (W - w), which leads back from w to y.
  BigFraction squared{{}, shifted_roots(f, shift, q)};
  if (v > 0) squared = finder.graeffe(logarithmic_derivative(squared.denominator, q), 1, v);
  const std::optional<BigPolynomial> found = part_of_weight_one(
      finder, finder.graeffe(logarithmic_derivative(squared.denominator, q), u, k));
  if (!found || found->size() > 2 * f.size() / d + 32) return std::nullopt;
  BigPolynomial part = *found;
  if (part.size() == 1) return part;

  const Integer back = power_mod((u + 1) / 2, k, u);  // 1 / 2^k modulo u, so that w = z^back.
  BigPolynomial map = part.size() == 2 ? BigPolynomial{power_mod(q - part[0], back, q)}
                                       : finder.shifted_power(part, 0, back);
  if (v > 0) {
    part = mapped_roots(part, map, q, finder.stop());
    map = weights_at(squared, part, q);
  }
  map[0] = residue(map[0] - shift, q);
  return mapped_roots(part, map, q, finder.stop());
}

}  // namespace cmcrt
