// Goes down the tower modulo q, one root at each level, from the rows that the CRT recovered.
#pragma once

#include <span>
#include <stdexcept>
#include <vector>

#include "common/modular/invariant.h"
#include "coordinator/roots/root_finder.h"

namespace cmcrt {

/// Every root of some V is repeated, so its orbits cannot be told apart modulo q.
class NoSimpleRoot : public std::runtime_error {
 public:
  NoSimpleRoot() : std::runtime_error("a polynomial of the tower has no simple root modulo q") {}
};

/// The coefficients cannot be right.
class NoRoot : public std::runtime_error {
 public:
  explicit NoRoot(const char* sign = "a polynomial that must split modulo q does not")
      : std::runtime_error(sign) {}
};

/// Each function throws NoSimpleRoot, NoRoot or Cancelled. A row is as row_length describes it.
class Descent {
 public:
  Descent(const Integer& q, Backend backend, const std::stop_token& stop = {})
      : q_(q), backend_(backend), finder_(q, backend, stop) {}

  /// From the row of the levels above G, the weights that pick out one G-orbit: the products of
  /// y^e / V'(y) over the levels, with the first level's e most significant.
  std::vector<Integer> weights(std::vector<Integer> row, std::span<const uint32_t> levels);

  /// From the row of an orbit, one of its values of the invariant.
  Integer value(std::vector<Integer> row, std::span<const uint32_t> levels);

  /// A j-invariant that belongs to a value of the invariant.
  Integer j_invariant(Invariant invariant, const Integer& value);

 private:
  /// Replaces the row by that of one sub-orbit, and returns the y^e / V'(y) that did it.
  std::vector<Integer> step_down(std::vector<Integer>& row, size_t degree);
  Integer root(BigPolynomial f);

  Integer q_;
  Backend backend_;
  RootFinder finder_;
};

}  // namespace cmcrt
