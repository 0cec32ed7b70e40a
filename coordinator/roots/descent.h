// Goes down the tower in F_q, one root at each level, from the decompositions that the CRT
// recovered. For q = p^e the decompositions are known modulo p, where their polynomials need not
// split.
#pragma once

#include <functional>
#include <set>
#include <span>
#include <stdexcept>

#include "common/arith/finite_field.h"
#include "common/modular/invariant.h"
#include "coordinator/roots/root_finder.h"
#include "curves/equation.h"

namespace cmcrt {

/// What a round gave cannot be used, so the job must begin a stage again.
class FailedCheck : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  /// Whether wrong residues from one worker are a likely cause.
  [[nodiscard]] virtual bool suspects_worker() const { return false; }
};

/// Every root of some V is repeated, so its orbits cannot be told apart modulo q.
class NoSimpleRoot : public FailedCheck {
 public:
  NoSimpleRoot() : FailedCheck("a polynomial of the tower has no simple root modulo q") {}
};

/// The coefficients cannot be right.
class NoRoot : public FailedCheck {
 public:
  explicit NoRoot(const char* sign = "a polynomial that must split modulo q does not")
      : FailedCheck(sign) {}
};

/// Each function throws NoSimpleRoot, NoRoot or Cancelled. A decomposition is as
/// decomposition_length describes it, modulo any multiple of the characteristic.
class Descent {
 public:
  Descent(const Integer& q, Processors processors, const std::stop_token& stop = {})
      : F_(q, field_polynomial(q, stop)),
        backend_(processors.backend),
        stop_(stop),
        finder_(q, processors, stop) {}

  /// From the traces of all the orbits of some levels, the number of the orbit to which their
  /// decomposition would lead. Requires a prime q.
  size_t orbit(std::span<const Integer> traces, std::span<const uint32_t> levels);

  /// From the decomposition of the levels above G, the weights that pick out one G-orbit: the
  /// products of y^e / V'(y) over the levels, with the first level's e most significant. Requires a
  /// prime q.
  std::vector<Integer> weights(std::vector<Integer> decomposition,
                               std::span<const uint32_t> levels);

  /// From the decomposition of an orbit, the curve of that trace whose j-invariant belongs to one
  /// of its values of the invariant. The curve's order is tested.
  Curve curve(std::vector<Integer> decomposition, std::span<const uint32_t> levels,
              Invariant invariant, const Integer& trace);

  /// From the decomposition of the whole group, all h values of j. Requires a prime q.
  std::set<Integer> every_j(std::vector<Integer> decomposition, std::span<const uint32_t> levels,
                            Invariant invariant, uint64_t h);

 private:
  using Polynomial = FiniteField::Polynomial;

  // These three take decompositions of codes.
  [[nodiscard]] Polynomial leading_polynomial(const std::vector<Integer>& decomposition,
                                              size_t degree) const;
  [[nodiscard]] Integer combined(const std::vector<Integer>& weights, const Integer* entries,
                                 size_t stride) const;
  std::vector<Integer> step_down(std::vector<Integer>& decomposition, size_t degree);
  /// The same, at a root y of V where its derivative is not 0.
  std::vector<Integer> step_to(std::vector<Integer>& decomposition, size_t degree,
                               const FieldElement& y, const FieldElement& derivative) const;
  void collect_values(const std::vector<Integer>& decomposition, std::span<const uint32_t> levels,
                      std::vector<Integer>& values);
  [[nodiscard]] BigPolynomial monic_codes(const Polynomial& f) const;
  FieldElement root(const Polynomial& f);
  /// With the derivative there.
  std::pair<FieldElement, FieldElement> simple_root(const Polynomial& V);

  FiniteField F_;
  Backend backend_;
  std::stop_token stop_;
  RootFinder finder_;  ///< Used only for a prime q.
};

/// The numbers that are modulo(q) in each prime field, from 0 up to the product of the q. A job
/// works modulo that product, so several fields cost one enumeration.
std::vector<Integer> in_every_field(
    std::span<const FieldRequest> fields,
    const std::function<std::vector<Integer>(const Integer&)>& modulo);

}  // namespace cmcrt
