#include "common/modular/isogeny_graph.h"

#include <algorithm>
#include <utility>

namespace cmcrt {

FieldRelation::FieldRelation(const FiniteField& F, const Bivariate& R) {
  for (const std::vector<Integer>& row : R) rows_.push_back(F.reduced(row));
}

FiniteField::Polynomial FieldRelation::at(const FieldElement& x) const {
  FiniteField::Polynomial f = rows_.back();
  for (size_t i = rows_.size() - 1; i-- > 0;) {
    for (size_t k = 0; k < f.size(); ++k) f[k] = f[k] * x + rows_[i][k];
  }
  return f;
}

IsogenyGraph::IsogenyGraph(uint32_t ell, const FiniteField& F, std::stop_token stop)
    : F_(F), stop_(std::move(stop)), Phi_(F, *modular_polynomial(kJ, ell, stop_)) {
  CMCRT_REQUIRE(F.characteristic() > 3 && F.characteristic() != ell);
}

std::vector<Integer> IsogenyGraph::roots(const FiniteField::Polynomial& f) const {
  throw_if_stopped(stop_);
  std::vector<Integer> codes;
  for (const FieldElement& root : F_.roots(f)) codes.push_back(root.code());
  return codes;
}

std::vector<Integer> IsogenyGraph::neighbours(const Integer& j) const {
  return roots(Phi_.at(F_.decode(j)));
}

std::vector<Integer> IsogenyGraph::onward(const Integer& j, const Integer& previous) const {
  FiniteField::Polynomial f = Phi_.at(F_.decode(j));
  const FieldElement remainder = divide_at(f, F_.decode(previous));
  CMCRT_REQUIRE(remainder.is_zero());
  return roots(f);
}

// The length of a path that begins with this edge and never turns back, or `most` if that is less.
// One that begins downwards goes straight to the floor. 0 and 1728 lie on the surface.
unsigned IsogenyGraph::steps_to_floor(Integer previous, Integer j, unsigned most) const {
  for (unsigned length = 1; length < most && !has_extra_automorphisms(j, F_); ++length) {
    const std::vector<Integer> next = onward(j, previous);
    if (next.empty()) return length;
    previous = std::exchange(j, next.front());
  }
  return most;
}

// Of any three neighbours one is below.
unsigned IsogenyGraph::height(const Integer& j, const std::vector<Integer>& around,
                              unsigned depth) const {
  CMCRT_REQUIRE(depth > 0);
  if (has_extra_automorphisms(j, F_)) return depth;
  unsigned shortest = around.size() <= 1 ? 0 : depth;
  for (size_t i = 0; i < std::min<size_t>(3, around.size()); ++i)
    shortest = steps_to_floor(j, around[i], shortest);
  return shortest;
}

std::optional<unsigned> IsogenyGraph::move_to_height(Integer& j, unsigned target,
                                                     unsigned depth) const {
  CMCRT_REQUIRE(target <= depth);
  std::vector<Integer> around = neighbours(j);
  const unsigned start = height(j, around, depth);
  const bool rising = start < target;
  for (unsigned level = start; level != target;) {
    // Below the surface, the one neighbour that is not below is above.
    const auto next = std::ranges::find_if(around, [&](const Integer& neighbour) {
      if (rising && &neighbour == &around.back()) return true;
      return (steps_to_floor(j, neighbour, level + 1) > level) == rising;
    });
    if (next == around.end()) return std::nullopt;
    const Integer previous = std::exchange(j, *next);
    level = rising ? level + 1 : level - 1;
    if (level != target) around = onward(j, previous);
  }
  return start;
}

}  // namespace cmcrt
