// All that a user asks for: a Request, what is still to be searched for before it is whole, and the
// form that its curves are to take.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "common/work/request.h"

namespace cmcrt {

inline constexpr unsigned kMostSearchBits = 4096;   ///< The limit on a q that is searched for.
inline constexpr uint32_t kMostCofactor = 1 << 16;  ///< Also of the two cofactors' lcm.

/// What the order must be like.
struct OrderConditions {
  uint32_t cofactor = 0;        ///< The order is this times a prime; 0 for any order.
  uint32_t twist_cofactor = 0;  ///< Likewise for the quadratic twist.
  bool cycle = false;           ///< The order is a prime above 3, and the partner is wanted too.

  bool operator==(const OrderConditions&) const = default;
};

/// Exactly one of `order` and `bits` is not 0.
struct FieldSearch {
  Integer order;      ///< Find q, and D if the request has none.
  unsigned bits = 0;  ///< Find a q of this size for the request's D.
  uint64_t seed = 0;
  uint64_t limit = 0;  ///< On the candidates; 0 for the default.
  OrderConditions conditions;

  bool operator==(const FieldSearch&) const = default;
};

enum class Model : uint8_t { kWeierstrass, kMontgomery, kEdwards };

inline constexpr std::array kModelNames{"weierstrass", "montgomery", "edwards"};

struct CurveStyle {
  Model model = Model::kWeierstrass;
  std::optional<int64_t> a;        ///< The coefficient a of a Weierstrass or Edwards equation.
  bool small_a = false;            ///< The least |a| that rescaling gives.
  std::optional<unsigned> effort;  ///< For the facts: 0 for none, up to kMostEffort.
  std::vector<Integer> factors;    ///< Known divisors of the orders; increasing.

  void add_factor(const Integer& factor) {
    const auto place = std::ranges::lower_bound(factors, factor);
    if (place == factors.end() || *place != factor) factors.insert(place, factor);
  }
  bool operator==(const CurveStyle&) const = default;
};

/// What comes back is a function of these fields alone.
struct Query {
  /// With a search, q and the trace are 0, and D may be. For a supersingular curve, it asks for the
  /// class polynomial of j modulo q.
  Request request;
  std::optional<FieldSearch> search{};
  bool supersingular = false;
  CurveStyle style{};
  bool class_group = false;  ///< Only the structure of cl(D) is wanted, and no job runs.

  [[nodiscard]] bool wants_curves() const {
    return supersingular || (!class_group && request.goal == Goal::kCurve);
  }
  bool operator==(const Query&) const = default;
};

}  // namespace cmcrt
