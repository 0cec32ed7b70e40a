// Isogeny and CM by comparing reductions, after Achter, "Detecting complex multiplication". One
// prime can prove the answer no. The answer yes takes every prime up to a bound, and GRH.
#pragma once

#include <cstdint>
#include <stop_token>

#include "analysis/fields/field_curve.h"

namespace cmcrt {

inline constexpr uint64_t kMaxPrimeLimit = 1'000'000'000'000;

enum class Evidence : uint8_t { kWitness, kBoundReached, kLimitReached };

struct Comparison {
  Evidence evidence = Evidence::kLimitReached;
  Integer bound{};  ///< On the norms that GRH asks for.
  DegreeOnePrime witness{};
  int64_t first_trace = 0, second_trace = 0;  ///< At the witness.
};

/// Are the curves isogenous over K (Lemma 1.2)? Tries norms up to the lesser of the bound and
/// `limit` <= 10^12. Throws Cancelled.
Comparison compare_reductions(const NumberField& K, const FieldCurve& first,
                              const FieldCurve& second, uint64_t limit,
                              const std::stop_token& stop = {});

struct CmFieldTest {
  Evidence evidence = Evidence::kLimitReached;
  Integer bound{};
  /// The discriminant of the one possible CM field, and the ordinary prime that gave it. If none
  /// is found below the limit, D_K and the bound are 0.
  int64_t D_K = 0;
  DegreeOnePrime ordinary{};
  DegreeOnePrime witness{};  ///< Where the reduction does not fit that field.
  int64_t witness_trace = 0;
};

/// Has the curve CM over the algebraic closure (Proposition 2.2 and section 3.5)? Requires an
/// integral j, other than 0 and 1728. Throws Cancelled.
CmFieldTest test_cm_field(const NumberField& K, const FieldCurve& E, uint64_t limit,
                          const std::stop_token& stop = {});

}  // namespace cmcrt
