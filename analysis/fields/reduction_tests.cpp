// The bound is Bach and Sorenson's, the lesser of the paper's two, for which primes of degree one
// are enough (section 3.1). The set S holds the primes above ell = 2, whether or not the reduction
// is good there: the proof uses only that the Tate modules are unramified outside S.
#include "analysis/fields/reduction_tests.h"

#include <cmath>
#include <functional>
#include <optional>

#include "analysis/natural_log.h"
#include "common/arith/big_field.h"
#include "common/arith/factoring.h"
#include "common/arith/word.h"
#include "common/arith/word_roots.h"
#include "common/classgroup/class_group.h"
#include "common/classgroup/orders.h"
#include "common/error.h"

namespace cmcrt {
namespace {

constexpr double kTorsionDegree = 36;  // nu_1(2)^2, where nu_1(2) = |GL_2(F_2)|.

/// B_BS(K, S, N), for S the primes above those of `bad_primes`. What does not factor, and the
/// index in the discriminant of K's polynomial, only raise it.
Integer norm_bound(const NumberField& K, const Integer& bad_primes, double N) {
  const Factors factors = factor_with_effort(bad_primes, 2);
  double log_radical = natural_log(factors.rest);
  for (const auto& [prime, exponent] : factors.primes) log_radical += natural_log(prime);
  const double degree = N * static_cast<double>(K.degree());
  const double log_discriminant =
      N * natural_log(K.discriminant()) + degree * (std::log(N) + (1 - 1 / N) * log_radical);
  return std::ceil(std::pow(4 * log_discriminant + 2.5 * degree + 5, 2));
}

/// The first prime of degree one, with a norm up to `last` and prime to `bad_primes`, that passes.
std::optional<DegreeOnePrime> find_prime(const NumberField& K, const Integer& bad_primes,
                                         uint64_t last, const std::stop_token& stop,
                                         const std::function<bool(const DegreeOnePrime&)>& passes) {
  WordPolynomial f(K.degree() + 1);
  for (uint64_t p = 3; p <= last; p += 2) {
    if (!is_prime(p) || residue(bad_primes, p) == 0) continue;
    throw_if_stopped(stop);
    for (size_t i = 0; i < f.size(); ++i) f[i] = residue(K.polynomial()[i], p);
    for (const uint64_t root : roots(f, p)) {
      if (passes({p, root})) return DegreeOnePrime{p, root};
    }
  }
  return std::nullopt;
}

uint64_t last_norm(const Integer& bound, uint64_t limit) {
  return bound < limit ? bound.get_ui() : limit;
}

Evidence evidence_of(bool has_witness, const Integer& bound, uint64_t limit) {
  if (has_witness) return Evidence::kWitness;
  return bound <= limit ? Evidence::kBoundReached : Evidence::kLimitReached;
}

}  // namespace

Comparison compare_reductions(const NumberField& K, const FieldCurve& first,
                              const FieldCurve& second, uint64_t limit,
                              const std::stop_token& stop) {
  const Integer bad_primes = lcm(first.bad_primes, second.bad_primes);
  Comparison result{.bound = norm_bound(K, bad_primes, kTorsionDegree)};
  const auto differ = [&](const DegreeOnePrime& prime) {
    result.first_trace = first.trace(prime);
    result.second_trace = second.trace(prime);
    return result.first_trace != result.second_trace;
  };
  const auto witness = find_prime(K, bad_primes, last_norm(result.bound, limit), stop, differ);
  result.witness = witness.value_or(DegreeOnePrime{});
  result.evidence = evidence_of(witness.has_value(), result.bound, limit);
  return result;
}

CmFieldTest test_cm_field(const NumberField& K, const FieldCurve& E, uint64_t limit,
                          const std::stop_token& stop) {
  CMCRT_REQUIRE(K.is_integral(E.j) && !E.j.empty() && E.j != NumberField::Number{1728});
  CmFieldTest result;
  int64_t t = 0;
  // Sets t, and gives the discriminant of Frobenius, or 0 for a supersingular reduction.
  const auto frobenius = [&](const DegreeOnePrime& prime) {
    const auto p = static_cast<int64_t>(prime.p);
    t = E.trace(prime);
    return t % p == 0 ? 0 : t * t - 4 * p;
  };
  const auto ordinary = find_prime(K, E.bad_primes, limit, stop, frobenius);
  if (!ordinary) return result;
  result.ordinary = *ordinary;
  const int64_t D_K = result.D_K = fundamental_discriminant(frobenius(*ordinary));

  // The paper first extends K until it holds the CM field and the curve is good everywhere. Here K
  // stays, the bad primes stay in S, and N takes in the degree of the Hilbert class field over Q
  // (section 3.4), and that of a twist by any extra units.
  const double twists = unit_index(D_K);
  const auto h = static_cast<double>(ClassGroup(D_K, stop).order());
  result.bound = norm_bound(K, E.bad_primes * -D_K, 2 * h * twists * kTorsionDegree);
  const auto misfits = [&](const DegreeOnePrime& prime) {
    const int64_t discriminant = frobenius(prime);
    if (kronecker(D_K, prime.p) != 1) return discriminant != 0;
    return discriminant == 0 || !exact_square_root(Integer(discriminant) * D_K);
  };
  const auto witness = find_prime(K, E.bad_primes, last_norm(result.bound, limit), stop, misfits);
  result.witness = witness.value_or(DegreeOnePrime{});
  result.witness_trace = t;
  result.evidence = evidence_of(witness.has_value(), result.bound, limit);
  return result;
}

}  // namespace cmcrt
