#include "analysis/fields/reduction_tests.h"

#include "common/arith/big_field.h"
#include "common/arith/word.h"
#include "common/arith/word_roots.h"
#include "common/classgroup/orders.h"

namespace cmcrt {
std::optional<DegreeOnePrime> find_prime(const NumberField& K, const Integer& bad_primes,
                                         NormRange range, const std::stop_token& stop,
                                         const std::function<bool(const DegreeOnePrime&)>& passes) {
  CMCRT_REQUIRE(range.last <= kMaxPrimeLimit);
  for (uint64_t p = range.first | 1; p <= range.last; p += 2) {
    if (!is_prime(p) || residue(bad_primes, p) == 0) continue;
    throw_if_stopped(stop);
    for (const uint64_t root : roots(residues_of(K.polynomial(), p), p)) {
      if (passes({p, root})) return DegreeOnePrime{p, root};
    }
  }
  return std::nullopt;
}

std::optional<DegreeOnePrime> separating_prime(const NumberField& K, const FieldCurve& first,
                                               const FieldCurve& second, NormRange range,
                                               const std::stop_token& stop) {
  return find_prime(
      K, lcm(first.bad_primes, second.bad_primes), range, stop,
      [&](const DegreeOnePrime& prime) { return first.trace(prime) != second.trace(prime); });
}

// By Deuring, a curve with CM is ordinary exactly where p splits in its field, and keeps that
// field.
std::optional<NoCmWitness> witness_of_no_cm(const NumberField& K, const FieldCurve& E,
                                            uint64_t limit, const std::stop_token& stop) {
  // The discriminant of Frobenius, or 0 for a supersingular reduction.
  const auto frobenius = [&](const DegreeOnePrime& prime) {
    const auto p = static_cast<int64_t>(prime.p);
    const int64_t t = E.trace(prime);
    return t % p == 0 ? 0 : t * t - 4 * p;
  };
  const auto ordinary = find_prime(K, E.bad_primes, {3, limit}, stop, frobenius);
  if (!ordinary) return std::nullopt;
  const int64_t D_K = fundamental_discriminant(frobenius(*ordinary));
  const auto misfit =
      find_prime(K, E.bad_primes, {3, limit}, stop, [&](const DegreeOnePrime& prime) {
        const int64_t discriminant = frobenius(prime);
        if (kronecker(D_K, prime.p) != 1) return discriminant != 0;
        return discriminant == 0 || !exact_square_root(Integer(discriminant) * D_K);
      });
  return misfit ? std::optional(NoCmWitness{D_K, *ordinary, *misfit}) : std::nullopt;
}

}  // namespace cmcrt
