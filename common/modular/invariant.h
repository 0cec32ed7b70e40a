// The class invariants: modular functions whose values at CM points stand in for j, with smaller
// heights.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace cmcrt {

/// Weber's f, or the generator T_N of the function field of X_0(N) modulo all Atkin-Lehner
/// involutions. T_1 is j itself.
struct Invariant {
  enum class Family : uint8_t { kHauptmodul, kWeber };
  Family family = Family::kHauptmodul;
  uint32_t level = 1;  ///< N; 48 for Weber's f.

  [[nodiscard]] constexpr bool is_weber() const { return family == Family::kWeber; }
  auto operator<=>(const Invariant&) const = default;  // NOLINT(modernize-use-nullptr)
};

inline constexpr Invariant kJ{};
inline constexpr Invariant kWeber{Invariant::Family::kWeber, 48};

/// The degree of Phi_ell in each variable. A value of T_N stands for both ends of an ell-isogeny if
/// ell divides N, and each end has ell further ones.
constexpr uint32_t modular_degree(Invariant invariant, uint32_t ell) {
  return invariant.level % ell == 0 ? 2 * ell : ell + 1;
}

/// Whether modular_polynomial computes Phi_ell, for a prime ell.
constexpr bool has_modular_polynomial(Invariant invariant, uint32_t ell) {
  return invariant.level % ell != 0 || (!invariant.is_weber() && ell <= 23);
}

/// j, then T_N by level, then Weber's f.
std::span<const Invariant> all_invariants();

/// "j", "weber" or such as "t71".
std::string to_string(Invariant invariant);

/// The inverse of to_string, in either case. Throws InputError, listing the names.
Invariant parse_invariant(std::string_view name);

/// Why the invariant cannot be used with the discriminant D < 0, or nullopt if it can.
std::optional<std::string> why_unsuitable(Invariant invariant, int64_t D);

}  // namespace cmcrt
