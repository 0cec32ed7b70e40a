#include "common/modular/invariant.h"

#include <algorithm>
#include <array>
#include <cctype>

#include "common/arith/word.h"
#include "common/error.h"
#include "common/modular/series_heads.h"

namespace cmcrt {

std::span<const Invariant> all_invariants() {
  static constexpr auto invariants = [] {
    std::array<Invariant, kSeriesHeads.size() + 1> list;
    for (size_t i = 0; i < kSeriesHeads.size(); ++i) list[i].level = kSeriesHeads[i].level;
    list.back() = kWeber;
    return list;
  }();
  return invariants;
}

std::string to_string(Invariant invariant) {
  if (invariant.is_weber()) return "weber";
  return invariant == kJ ? std::string("j") : std::string("t") += std::to_string(invariant.level);
}

Invariant parse_invariant(std::string_view name) {
  std::string lower(name);
  std::ranges::transform(lower, lower.begin(), [](unsigned char c) { return std::tolower(c); });
  if (lower == "t1") return kJ;
  std::string names;
  for (const Invariant invariant : all_invariants()) {
    if (lower == to_string(invariant)) return invariant;
    names += (names.empty() ? "" : ", ") + to_string(invariant);
  }
  throw InputError("unknown invariant; the choices are " + names);
}

std::optional<std::string> why_unsuitable(Invariant invariant, int64_t D) {
  if (invariant == kJ) return std::nullopt;
  const std::string start = "the invariant " + to_string(invariant) + " does not suit D: ";
  if (invariant.is_weber()) {
    if ((D & 7) != 1) return start + "it needs D = 1 mod 8";
    if (D % 3 == 0) return start + "3 divides D";
    return std::nullopt;
  }
  const uint32_t N = invariant.level;
  if (-D <= 4 * int64_t{N}) return start + "it needs |D| above " + std::to_string(4 * N);
  for (const auto& [ell, exponent] : factor(N)) {
    const std::string prime = std::to_string(ell);
    if (kronecker(D, ell) < 0) return start + prime + " is inert";
    if (conductor_valuation(D, ell) > 0) return start + prime + " divides the conductor";
    // A split 2 would divide v at every CRT prime, and v must be prime to N.
    if (ell == 2 && D % 2 != 0) return start + "an even level needs an even D";
  }
  return std::nullopt;
}

}  // namespace cmcrt
