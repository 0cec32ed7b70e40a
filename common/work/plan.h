// Everything a worker needs to turn a CRT prime into residues. It is small: a worker derives the
// modular polynomials and the order of the enumeration from it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "common/arith/integer.h"
#include "common/classgroup/abelian_group.h"
#include "common/modular/invariant.h"

namespace cmcrt {

/// The largest degree of an isogeny that a plan may use.
inline constexpr uint32_t kMaxGenerator = 499;

/// The primes that may divide v. Workers climb their volcanoes.
inline constexpr std::array<uint32_t, 5> kVolcanoPrimes{2, 3, 5, 7, 11};

constexpr bool has_only_volcano_primes(uint32_t v) {
  for (const uint32_t ell : kVolcanoPrimes) {
    while (v > 1 && v % ell == 0) v /= ell;
  }
  return v == 1;
}

/// The greatest degree of a subfield.
inline constexpr uint64_t kMaxSubfieldDegree = 192;

/// The class of a prime ideal of norm ell.
struct Generator {
  uint32_t ell = 0;
  Element element;
  uint32_t steps = 0;  ///< Its order modulo the generators before it.

  bool operator==(const Generator&) const = default;
};

/// The L-shaped set of exponents (x, y) that covers the span of the first two generators once:
/// x < width and y < height, less the corner x >= width - notch, y >= height - rise. The relations
/// are g1^width = g2^rise and g2^height = g1^notch.
struct Tile {
  uint32_t width = 0;  ///< 0 for no grid: every value is then found as a root.
  uint32_t rise = 0;
  uint32_t height = 0;
  uint32_t notch = 0;
  bool wraps = false;  ///< Whether g1^width = g2^rise replaces root finding above (0, rise).

  bool operator==(const Tile&) const = default;
};

/// One digit of the numbering of the classes: class number sum(d_i * later radices) is
/// sum(d_i * element_i). The first digit is the most significant.
struct Digit {
  Element element;
  uint32_t radix = 0;

  bool operator==(const Digit&) const = default;
};

/// How the values modulo p are lifted to p^power.
struct Lift {
  uint32_t power = 1;  ///< With 1 there is no lift, and the other members are not used.
  /// They reach each class once, as those of the enumeration do, but their norms may divide v.
  std::vector<Generator> generators{};
  /// So many steps along each generator close a path, which fixes the first value.
  std::vector<uint32_t> loop{};
  /// Whether stage 2 lifts most G-orbits a second time, from a neighbour, instead of holding all.
  bool streams = false;

  bool operator==(const Lift&) const = default;
};

enum class Stage : uint8_t {
  kOrbitTraces = 1,      ///< V, as the decomposition of the levels above G.
  kOrbitPolynomial = 2,  ///< The w_k: the decompositions of the G-orbits, combined by the weights.
  /// Before both, for a subfield: the traces of its orbits, as OrbitGroup::canonical lists them.
  kProbe = 3,
};

struct Plan {
  int64_t D = 0;
  uint64_t class_number = 0;  ///< h(D).
  Invariant invariant;
  Integer weber_trace;  ///< The sum of the conjugates of Weber's f; 0 for other invariants.

  /// The orders of the cyclic factors of cl(D) modulo the ramified primes of the level.
  std::vector<uint32_t> group;
  std::vector<Generator> generators;
  Tile tile;
  Lift lift;

  std::vector<Digit> digits;
  /// The degrees of the tower, from the top. Each orbit of a level is a run of consecutive classes.
  std::vector<uint32_t> tower;
  uint32_t split = 0;  ///< How many levels lie above G; fewer than all.
  /// How many of those make an explicit subfield (coordinator/subfield/subfield.h). The stages then
  /// have only the levels below it, and add up its orbits by the weights that come with each prime.
  uint32_t subfield_levels = 0;

  Stage stage = Stage::kOrbitPolynomial;
  std::vector<Integer> weights;  ///< weight_count() non-negative integers for kOrbitPolynomial.

  [[nodiscard]] uint64_t degree() const;                  ///< The order of the group: m n.
  [[nodiscard]] uint64_t orbits_at(size_t levels) const;  ///< Of so many levels from the top.
  [[nodiscard]] uint64_t orbit_count() const { return orbits_at(split); }  ///< m.
  [[nodiscard]] uint64_t subgroup_order() const;                           ///< n.
  [[nodiscard]] uint64_t subfield_degree() const { return orbits_at(subfield_levels); }
  [[nodiscard]] uint64_t weight_count() const { return orbit_count() / subfield_degree(); }
  /// The code of each class, in the numbering of the tower.
  [[nodiscard]] std::vector<uint32_t> class_codes() const;

  /// The levels whose decomposition the stage gives.
  [[nodiscard]] std::span<const uint32_t> levels_of(Stage of) const;
  /// Without the probe. If stage 1 would have no levels, it is left out.
  [[nodiscard]] unsigned stage_count() const { return split == subfield_levels ? 1 : 2; }
  /// From 1 to stage_count(). The probe counts as part of the first.
  [[nodiscard]] unsigned stage_number() const {
    return stage == Stage::kOrbitPolynomial ? stage_count() : 1;
  }

  /// How many of the lift's generators, from the first, join values whose classes are known. After
  /// a plain walk with several generators, only the cycles of the first are.
  [[nodiscard]] size_t linked_generators() const {
    return lift.power == 1 ? 0 : knows_classes() ? lift.generators.size() : 1;
  }
  [[nodiscard]] bool knows_classes() const { return tile.width != 0 || generators.size() <= 1; }

  /// How many residues a prime gives in the stage.
  [[nodiscard]] uint64_t residue_count(Stage of) const;
  [[nodiscard]] uint64_t residue_count() const { return residue_count(stage); }
  /// Of stages 1 and 2.
  [[nodiscard]] uint64_t longest_decomposition() const {
    return std::max(residue_count(Stage::kOrbitTraces), residue_count(Stage::kOrbitPolynomial));
  }
  /// Each residue is `lift.power` digits in base p.
  [[nodiscard]] uint64_t digit_count() const { return residue_count() * lift.power; }
  /// The size of CrtPrime::pairs.
  [[nodiscard]] uint64_t pair_words() const {
    return subfield_levels == 0 || stage == Stage::kProbe ? 0
                                                          : subfield_degree() * (1 + lift.power);
  }

  bool operator==(const Plan&) const = default;
};

/// How many coefficients describe one orbit of the given levels: its V without the leading 1, then
/// for each power of Y a decomposition of the levels below. The last level has only its polynomial.
uint64_t decomposition_length(std::span<const uint32_t> levels);

/// Checks the sizes and ranges of a plan from outside, quickly, so that using it is safe. Throws
/// InputError naming the field.
void validate(const Plan& plan);

}  // namespace cmcrt
