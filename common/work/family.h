// The families of curves that a search knows. Each is a row of family.cpp.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

/// Of a family's parameter x.
struct FamilyPolynomial {
  std::vector<int64_t> coefficients{};  ///< From the leading term down.
  uint32_t denominator = 1;

  [[nodiscard]] size_t degree() const { return coefficients.size() - 1; }
  /// nullopt if that is no integer.
  std::optional<Integer> operator()(const Integer& x) const;
};

/// How the members are found. The first three scan a range of D, and the others have one D.
enum class Construction : uint8_t {
  kOneField,    ///< All the curves over a given F_q.
  kMnt,         ///< The order is some h r(x) / d, and each h and d give a Pell equation.
  kPell,        ///< 4 q(x) - t(x)^2 = |D| v^2 is one Pell equation.
  kCocksPinch,  ///< From a given subgroup.
  kEverySeed,   ///< q(x), t(x) and r(x) suit D for every x.
};

struct Family {
  const char* name;
  Construction construction;
  unsigned embedding_degree = 0;
  FamilyPolynomial r{}, t{}, q{};  ///< The subgroup's order, the trace and the field's size.
  int64_t D = 0;                   ///< For kEverySeed,
  const char* seeds = "";          ///< with the x at which the polynomials are integers.
  std::array<int64_t, 4> pell{};  ///< For kPell: (bx + a)^2 - kappa |D| v^2 = N, as a, b, kappa, N.

  [[nodiscard]] bool is_scanned() const { return construction <= Construction::kPell; }
  /// Whether r(x) is the whole order.
  [[nodiscard]] bool has_prime_order() const {
    return !q.coefficients.empty() && r.degree() == q.degree();
  }
};

/// The first is that of one field, and has an empty name.
std::span<const Family> families();

/// Null if there is none of that name.
const Family* find_family(std::string_view name);

}  // namespace cmcrt
