// A principal ideal (alpha) gives a cycle of isogenies from j back to j. Followed from any lift of
// j it is an analytic map, whose one fixed point is the canonical lift, with the derivative
// alpha / conj(alpha) there. Newton's iteration finds that point; the derivative comes from the
// chain rule, so neither alpha nor the direction of each step need be known.
//
// The cycle needs simple roots of Phi_ell, which the paper ensures by 4 ell^2 < |D|. For a small
// |D| there may be no such ell. A double root is then a node of the curve Phi_ell = 0, where two
// isogenies meet; both lift, so the canonical lift is the one node above it.
#include "padic/canonical_lift.h"

#include <optional>
#include <stdexcept>
#include <string>

#include "common/arith/hensel.h"
#include "common/error.h"
#include "common/modular/isogeny_graph.h"
#include "common/modular/modular_polynomial.h"
#include "curves/point_count.h"
#include "curves/relations.h"

namespace cmcrt {
namespace {

constexpr size_t kMostLiftingPrimes = 24;  // Each is of no use with a chance of about 1 / p.

/// nullopt if the cycle's derivative is 1 mod p.
std::optional<Integer> fixed_point(std::vector<IsogenyStep> cycle, uint64_t p, uint64_t digits,
                                   const std::stop_token& stop) {
  Integer j = cycle.back().j, known = p;
  for (const Integer& m : precision_ladder(p, digits)) {
    std::vector<Integer> slopes;  // Of each j of the cycle against the first.
    slopes.reserve(cycle.size());
    const Integer* from = &j;
    for (IsogenyStep& step : cycle) {
      throw_if_stopped(stop);
      const auto Phi = modular_polynomial(kJ, step.ell, stop);
      const std::vector<Integer> f = specialize(*Phi, *from, m);
      const Integer inverse = inverse_mod(evaluate(derivative(f), step.j, known), known);
      // Phi is symmetric, so this is its other partial derivative.
      const Integer Phi_X = evaluate(derivative(specialize(*Phi, step.j, known)), *from, known);
      slopes.push_back(residue(-Phi_X * inverse * (slopes.empty() ? 1 : slopes.back()), known));
      step.j = residue(step.j - evaluate(f, step.j, m) * inverse, m);
      from = &step.j;
    }
    if (residue(slopes.back(), p) == 1) return std::nullopt;
    const Integer correction = residue((j - *from) * inverse_mod(slopes.back() - 1, known), m);
    j = residue(j + correction, m);
    for (size_t i = 0; i < cycle.size(); ++i) {
      cycle[i].j = residue(cycle[i].j + slopes[i] * correction, m);
    }
    known = m;
  }
  return j;
}

/// Solves Phi_X = Phi_Y = 0 from (x, y) mod p; nullopt if the branches are tangent mod p.
std::optional<Integer> node(const Bivariate& Phi, Integer x, Integer y, uint64_t p, uint64_t digits,
                            const std::stop_token& stop) {
  Bivariate Phi_Y;
  for (const std::vector<Integer>& row : Phi) Phi_Y.push_back(derivative(row));
  Bivariate Phi_X(Phi.size() - 1);
  for (size_t i = 0; i < Phi_X.size(); ++i) {
    for (const std::vector<Integer>& row : Phi_Y) Phi_X[i].push_back(row[i]);
  }
  for (const Integer& m : precision_ladder(p, digits)) {
    throw_if_stopped(stop);
    const std::vector<Integer> F_x = specialize(Phi_X, x, m), F_y = specialize(Phi_Y, x, m);
    const Integer u = evaluate(F_x, y, m), w = evaluate(F_y, y, m);
    const Integer xx = evaluate(derivative(specialize(Phi_Y, y, m)), x, m);
    const Integer xy = evaluate(derivative(F_x), y, m), yy = evaluate(derivative(F_y), y, m);
    const Integer hessian = xx * yy - xy * xy;
    if (residue(hessian, p) == 0) return std::nullopt;
    const Integer inverse = inverse_mod(hessian, m);
    x = residue(x - (yy * u - xy * w) * inverse, m);
    y = residue(y - (xx * w - xy * u) * inverse, m);
  }
  return x;
}

}  // namespace

Integer canonical_lift(uint64_t j, uint64_t p, uint64_t digits, const std::stop_token& stop) {
  CMCRT_REQUIRE(p > 3 && p >> kMaxLiftPrimeBits == 0 && j < p && digits >= 1);
  const int64_t t = trace_of_j(j, p);
  if (t == 0) {
    throw InputError("j = " + std::to_string(j) + " is supersingular modulo " + std::to_string(p) +
                     ", so it has no canonical lift");
  }
  if (digits == 1 || j == 0) return j;
  const FiniteField F(p, {});
  if (has_extra_automorphisms(j, F)) return 1728 % precision_ladder(p, digits).back();

  // A relation of Z[pi] holds in every order above it, so End(E) itself is not needed.
  ClassGroup group(t * t - 4 * static_cast<int64_t>(p), stop);
  std::vector<uint32_t> primes;
  uint32_t ell = 0;
  for (size_t tried = 0; tried < kMostLiftingPrimes; ++tried) {
    ell = next_walking_prime(ell, group.discriminant(), p);
    const std::vector<Integer> around = IsogenyGraph(ell, F, stop).neighbours(j);
    if (around.size() == 1) {
      const auto lift = node(*modular_polynomial(kJ, ell), j, around.front(), p, digits, stop);
      if (lift) return *lift;
      continue;
    }
    primes.push_back(ell);
    if (primes.size() < walking_prime_count(group.order())) continue;
    for (const Relation& relation : short_relations(group, primes)) {
      const auto lift = fixed_point(find_cycle(relation, j, F, stop).value(), p, digits, stop);
      if (lift) return *lift;
    }
  }
  throw std::logic_error("no cycle of isogenies fixes the canonical lift");
}

std::vector<int64_t> balanced_digits(const Integer& x, uint64_t p, uint64_t digits) {
  CMCRT_REQUIRE(p % 2 == 1 && p <= INT64_MAX && digits >= 1);
  if (digits == 1) {
    const uint64_t digit = residue(x, p);
    return {static_cast<int64_t>(2 * digit < p ? digit : digit - p)};
  }
  const Integer half = integer_power(p, digits / 2);
  const Integer low = centred(x, half);
  std::vector<int64_t> result = balanced_digits(low, p, digits / 2);
  const std::vector<int64_t> high = balanced_digits((x - low) / half, p, digits - digits / 2);
  result.insert(result.end(), high.begin(), high.end());
  return result;
}

}  // namespace cmcrt
