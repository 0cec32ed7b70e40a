// All that a file may say of one curve, and the check of each such claim.
#pragma once

#include <algorithm>

#include "analysis/verify/verify.h"

namespace cmcrt {
/// A value, and the name that its file gives it.
template <class Value>
struct Stated {
  std::string heading;
  Value value;
};

template <class Value>
using Maybe = std::optional<Stated<Value>>;

struct PointClaim {
  Integer x;
  std::optional<Integer> y;
  std::optional<bool> is_odd;  ///< Of y. A compressed point has this in place of y.
};

/// Elements of the field are codes below q.
struct Description {
  CurveClaim claim;  ///< Without j. With a model, a and b count only if has_equation is set.
  bool has_equation = true;
  Model model = Model::kWeierstrass;
  CodePair coefficients;  ///< Of another model.
  Maybe<PointClaim> generator, model_generator;

  Maybe<Integer> p, field_bits, j, equation_discriminant, trace, twist_order, class_number;
  Maybe<bool> anomalous, supersingular;
  /// t^2 - 4q is the square of that conductor times that discriminant, of either sign.
  Maybe<Integer> field_discriminant, frobenius_conductor;

  Maybe<Integer> subgroup, cofactor;
  Maybe<bool> subgroup_is_prime;  ///< If it is false, the generator's order need only divide it.
  Maybe<Factors> order_factors, twist_factors;
  Maybe<Integer> embedding_degree;  ///< 0 for none up to the bound.
  uint64_t embedding_bound = 0;
  Maybe<Integer> extension_order;  ///< The number of points over the field of that degree.

  std::vector<Stated<Integer>> zeros;                      ///< Each is 0 if some identity holds.
  std::vector<Stated<std::vector<Integer>>> irreducibles;  ///< Polynomials over F_p.
};

struct Examination {
  Verification core;
  bool claims_field = false, claims_ring = false;
  std::vector<Stated<Finding>> further{};

  /// The worst standing of anything that was claimed.
  [[nodiscard]] Standing standing() const;
};

/// Throws as examine_claim does.
Examination examine_description(const Description& description, const ReducedClassPolynomial& H,
                                const std::stop_token& stop);

}  // namespace cmcrt
