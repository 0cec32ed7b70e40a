// The orbits of the tower's first levels, as a group: the classes modulo the subgroup below those
// levels. An orbit is then a tuple of coordinates, and its code (abelian_group.h) numbers it.
#pragma once

#include <span>
#include <vector>

#include "common/work/plan.h"

namespace cmcrt {

class OrbitGroup {
 public:
  /// Requires a plan whose group and digits are valid, and levels of one digit each.
  OrbitGroup(const Plan& plan, size_t levels);

  [[nodiscard]] const AbelianGroup& group() const { return quotient_.group; }
  /// Of the orbit that holds a class of the plan's group.
  [[nodiscard]] Element coordinates(const Element& element) const;
  /// The code of each orbit, in the numbering of the tower.
  [[nodiscard]] const std::vector<uint32_t>& codes() const { return codes_; }

  /// Whether the levels can be an explicit subfield: its factors have order 2, but for at most one
  /// of order 3 and one of order 4.
  [[nodiscard]] bool suits_subfield() const;

  /// A worker begins at any class and walks either way, so it knows its orbits only up to the maps
  /// x -> c + x and x -> c - x. From a run of words for each orbit, in the numbering of the tower,
  /// this gives the least list by code that such a map makes. That is the same for every worker.
  [[nodiscard]] std::vector<uint64_t> canonical(std::span<const uint64_t> words) const;

 private:
  Quotient quotient_;
  std::vector<uint32_t> codes_;
};

}  // namespace cmcrt
