// The form in which a curve is to be handed over.
#pragma once

#include <algorithm>

#include "common/arith/integer.h"

namespace cmcrt {

inline constexpr std::array kModelNames{"weierstrass", "montgomery", "edwards"};  ///< By Model.

/// Which root of H_D is the curve: the one that the plan leads to, the least, or each.
enum class Root : uint8_t { kPlanned, kLeast, kAll };

struct CurveStyle {
  Root root = Root::kPlanned;
  Model model = Model::kWeierstrass;
  std::optional<int64_t> a{};        ///< The coefficient a of a Weierstrass or Edwards equation.
  bool small_a = false;              ///< The least |a| that rescaling gives.
  std::optional<unsigned> effort{};  ///< For the facts: 0 for none, up to kMostEffort.
  std::vector<Integer> factors{};    ///< Known divisors of the orders; increasing.
  std::optional<Integer> b{};        ///< The coefficient b of a Weierstrass equation.
  bool small_b = false;              ///< The least |b| that rescaling gives.
  /// Primes. A curve's subgroup is the first that divides its order.
  std::vector<Integer> subgroups{};

  void add_factor(const Integer& factor) {
    const auto place = std::ranges::lower_bound(factors, factor);
    if (place == factors.end() || *place != factor) factors.insert(place, factor);
  }
  bool operator==(const CurveStyle&) const = default;
};

}  // namespace cmcrt
