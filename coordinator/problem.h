// What one job computes by the CRT.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/arith/prime_power.h"
#include "common/limits.h"
#include "common/modular/invariant.h"
#include "curves/equation.h"

namespace cmcrt {

enum class Goal : uint8_t {
  kCurve,
  kClassPolynomial,
  kDecomposition,  ///< V and the W_k, for one subgroup G.
};

/// What a user may fix of the choice; the rest is left to choice/choice.h.
struct Method {
  unsigned algorithm = 2;                          ///< Sutherland's Algorithm 1 or 2.
  std::optional<Invariant> invariant{};            ///< One that suits D.
  std::optional<uint64_t> class_subgroup_order{};  ///< n = |G|.
  bool operator==(const Method&) const = default;
};

/// The result is a function of these fields alone.
struct Problem {
  int64_t D = 0;
  /// For curves: 1 to kMostFields, which share the enumeration. Each q is a power of a prime above
  /// 3, and each trace is prime to it and solves 4q = trace^2 - v^2 D.
  std::vector<FieldRequest> fields{};
  Method method{};
  Goal goal = Goal::kCurve;
  std::optional<Integer> modulus{};  ///< For polynomials: above 1, or nullopt over Z.
  /// For curves over prime fields by Algorithm 1: the result is all the roots of H_D in each field.
  bool every_root = false;

  /// The CRT works in Z modulo this, so 0 stands for Z itself. It has at most kMaxFieldBits bits.
  [[nodiscard]] Integer crt_modulus() const {
    Integer product = goal == Goal::kCurve ? 1 : modulus.value_or(0);
    for (const FieldRequest& field : fields) product = lcm(product, as_power(field.q).base);
    return product;
  }

  bool operator==(const Problem&) const = default;
};

}  // namespace cmcrt
