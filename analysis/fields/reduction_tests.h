// Witnesses among the reductions of curves, after Achter, "Detecting complex multiplication". One
// prime can prove that two curves are not isogenous, or that a curve has no CM. No number of primes
// is taken to prove the opposite: the paper's bound has a gap, as Galois need not act on the ring
// that it generates on the Tate modules, modulo 2, through the 2-torsion.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>

#include "analysis/fields/field_curve.h"

namespace cmcrt {
inline constexpr uint64_t kMaxPrimeLimit = 1'000'000'000'000;

/// Both ends are included, and the last is at most kMaxPrimeLimit.
struct NormRange {
  uint64_t first, last;
};

// Each of these throws Cancelled.

/// The first prime of degree one in the range, and prime to `bad_primes`, that passes.
std::optional<DegreeOnePrime> find_prime(const NumberField& K, const Integer& bad_primes,
                                         NormRange range, const std::stop_token& stop,
                                         const std::function<bool(const DegreeOnePrime&)>& passes);

/// A prime at which the traces differ.
std::optional<DegreeOnePrime> separating_prime(const NumberField& K, const FieldCurve& first,
                                               const FieldCurve& second, NormRange range,
                                               const std::stop_token& stop = {});

struct NoCmWitness {
  int64_t D_K = 0;  ///< The discriminant of the one CM field that the ordinary prime allows.
  DegreeOnePrime ordinary{};
  DegreeOnePrime misfit{};  ///< Where the reduction does not fit that field.
};

/// Two primes with norms up to the limit that show E to have no CM over the algebraic closure.
std::optional<NoCmWitness> witness_of_no_cm(const NumberField& K, const FieldCurve& E,
                                            uint64_t limit, const std::stop_token& stop = {});

}  // namespace cmcrt
