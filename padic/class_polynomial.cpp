#include "padic/class_polynomial.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>
#include <span>
#include <stdexcept>
#include <string>

#include "common/arith/hensel.h"
#include "common/arith/word.h"
#include "common/classgroup/class_group.h"
#include "common/error.h"
#include "common/limits.h"
#include "common/modular/isogeny_graph.h"
#include "common/modular/modular_polynomial.h"
#include "curves/endomorphism_ring.h"
#include "curves/point_count.h"
#include "padic/canonical_lift.h"

#include "common/arith/flint_rational.h"

namespace cmcrt {
namespace {

// The precision is this far above the height bound. A wrong root fills these bits with noise.
constexpr size_t kSpareLiftBits = 64;

/// No coefficient exceeds the product of the 1 + |j|, and |j - 1/q| < 2115 at a reduced form.
size_t coefficient_bits(const ClassGroup& group) {
  const double scale = std::numbers::pi * std::sqrt(static_cast<double>(-group.discriminant()));
  double nats = 0;
  group.for_each_form([&](const Form& form) {
    const double size = scale / static_cast<double>(form.a);
    nats += size + std::log1p(2116 * std::exp(-size));
  });
  return static_cast<size_t>(nats / std::numbers::ln2) + 2;
}

/// The lift of `next`, a neighbour mod p of the lift `from`. A double root, which an ideal of order
/// 2 gives, stays double in Z_p and so is a simple root of the derivative.
Integer lift_neighbour(const Bivariate& Phi, const Integer& from, const Integer& next, uint64_t p,
                       const std::vector<Integer>& ladder) {
  const std::vector<Integer> f = specialize(Phi, from, ladder.back());
  const std::vector<Integer> slope = derivative(f);
  return lift_root(evaluate(slope, next, p) == 0 ? slope : f, next, p, ladder);
}

/// All h conjugates of the lift, each by the cheapest isogeny that reaches it.
std::vector<Integer> conjugates(const Integer& lift, const StartingCurve& start, uint64_t h,
                                const std::vector<Integer>& ladder, const std::stop_token& stop) {
  struct Explorer {
    uint32_t ell;
    IsogenyGraph graph;
    size_t done = 0;  // How many of the roots have had their neighbours taken.
  };
  const uint64_t p = start.p;
  const int64_t frobenius = start.trace * start.trace - 4 * static_cast<int64_t>(p);
  const FiniteField F(p, {});
  std::vector<Explorer> explorers;
  std::vector<Integer> roots{lift};
  std::set<Integer> seen{start.j};
  for (uint32_t last = 1; roots.size() < h;) {
    const auto explorer = std::ranges::find_if(
        explorers, [&](const Explorer& each) { return each.done < roots.size(); });
    if (explorer == explorers.end()) {
      // Where Z[pi] is maximal at ell, every ell-isogeny over F_p keeps the endomorphism ring.
      do ++last;
      while (!is_prime(last) || last == p || !prime_form(frobenius, last));
      explorers.push_back({last, IsogenyGraph(last, F, stop)});
      continue;
    }
    const size_t from = explorer->done++;
    for (const Integer& next : explorer->graph.neighbours(residue(roots[from], p))) {
      if (!seen.insert(next).second) continue;
      const auto Phi = modular_polynomial(kJ, explorer->ell);
      roots.push_back(lift_neighbour(*Phi, roots[from], next, p, ladder));
    }
  }
  return roots;
}

void product_of_roots(FmpzPoly& product, std::span<const Integer> roots, const Fmpz& modulus,
                      const std::stop_token& stop) {
  if (roots.size() == 1) {
    return fmpz_poly_scalar_smod_fmpz(product, FmpzPoly({-roots.front(), 1}), modulus);
  }
  FmpzPoly other;
  product_of_roots(product, roots.first(roots.size() / 2), modulus, stop);
  product_of_roots(other, roots.subspan(roots.size() / 2), modulus, stop);
  throw_if_stopped(stop);
  fmpz_poly_mul(product, product, other);
  fmpz_poly_scalar_smod_fmpz(product, product, modulus);
}

}  // namespace

StartingCurve starting_curve(int64_t D, const std::stop_token& stop) {
  CMCRT_REQUIRE(is_discriminant(D) && D < -4 && -D <= kMaxPadicDiscriminant);
  StartingCurve start{UINT64_MAX, 0, 0};
  const auto size = static_cast<uint64_t>(-D);
  // For D = 1 mod 8 an odd u gives only even numbers.
  for (uint64_t u = 1; u * u * size / 4 < start.p; ++u) {
    if (u % 2 == 1 && (D & 7) == 1) continue;
    for (uint64_t t = 2 - u * size % 2, p; (p = (t * t + u * u * size) / 4) < start.p; t += 2) {
      if (p > 3 && t % p != 0 && is_prime(p)) start = {p, 0, static_cast<int64_t>(t)};
    }
  }
  const uint64_t p = start.p;
  const int64_t t = start.trace;
  const QuadraticOrder frobenius = split_discriminant(t * t - 4 * static_cast<int64_t>(p));
  const Integer conductor = split_discriminant(D).v;
  for (SeededRandom random(p);;) {
    throw_if_stopped(stop);
    start.j = random.below(p);
    if (std::abs(trace_of_j(start.j, p)) == t &&
        endomorphism_conductor(start.j, FiniteField(p, {}), frobenius, conductor, stop).value ==
            conductor) {
      return start;
    }
  }
}

std::vector<Integer> padic_class_polynomial(int64_t D, const std::stop_token& stop) {
  CMCRT_REQUIRE(is_discriminant(D));
  if (-D > kMaxPadicDiscriminant) {
    throw InputError("D = " + std::to_string(D) +
                     " is past the limit |D| <= 10^8 of the p-adic method; use the CRT method");
  }
  if (D >= -4) return {D == -3 ? 0 : -1728, 1};
  const ClassGroup group(D, stop);
  const StartingCurve start = starting_curve(D, stop);
  const size_t bits = coefficient_bits(group);
  const auto digits =
      static_cast<uint64_t>(static_cast<double>(bits + kSpareLiftBits) / std::log2(start.p)) + 2;
  const std::vector<Integer> ladder = precision_ladder(start.p, digits);
  const Integer lift = canonical_lift(start.j, start.p, digits, stop);

  FmpzPoly H;
  product_of_roots(H, conjugates(lift, start, group.order(), ladder, stop), Fmpz(ladder.back()),
                   stop);
  if (std::abs(fmpz_poly_max_bits(H)) > static_cast<slong>(bits)) {
    throw std::logic_error("the p-adic roots do not give a polynomial over the integers");
  }
  return H.coefficients();
}

}  // namespace cmcrt
