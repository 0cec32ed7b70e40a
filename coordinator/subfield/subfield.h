// The top of the tower as an explicit number field, which lowers the heights of the CRT.
//
// The first levels split the values into m orbits, and each coefficient alpha of an orbit's
// decomposition lies in a field of degree m, with one conjugate for each orbit. A few conjugates
// are far higher than the rest. The CRT recovers the integer Tr(alpha gamma w) in their place,
// where gamma evens the conjugates out (multiplier.h), and w is 1 / gamma at the chosen orbit and 0
// at the others modulo q. That integer has about their mean height, and modulo q it is alpha at the
// chosen orbit.
//
// A worker needs nothing of the field. It is given each orbit's trace mod p, to know it by, and the
// value of gamma w there modulo p^k.
#pragma once

#include <array>
#include <stop_token>
#include <vector>

#include "coordinator/problem.h"
#include "coordinator/roots/descent.h"
#include "coordinator/subfield/multiplier.h"
#include "coordinator/subfield/orbit_heights.h"

namespace cmcrt {

/// This subfield cannot serve, though a smaller one may.
class UnusableSubfield : public FailedCheck {
 public:
  using FailedCheck::FailedCheck;
};

/// The probe is wrong, or the large values are too few to order the pieces' roots.
class ProbeMismatch : public UnusableSubfield {
 public:
  ProbeMismatch() : UnusableSubfield("the probe does not agree with the large values") {}
  [[nodiscard]] bool suspects_worker() const override { return true; }
};

class Subfield {
 public:
  /// For a valid plan with a subfield, and the result of its probe. Throws UnusableSubfield and
  /// Cancelled.
  Subfield(const Plan& plan, const Probe& probe, const std::stop_token& stop);

  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  [[nodiscard]] const std::vector<Integer>& label() const { return label_.integers; }
  [[nodiscard]] const Multiplier& multiplier() const { return multiplier_; }

  /// Goes down its levels in each prime field as the descent would, and makes w. Returns the bounds
  /// on the integers of the stages. Throws UnusableSubfield, and as Descent does.
  std::array<double, 2> choose_orbits(const Problem& problem, Processors processors,
                                      const std::stop_token& stop);

  /// After that, the CrtPrime::pairs modulo p^k; none if the orbits cannot be told apart mod p.
  [[nodiscard]] std::vector<uint64_t> pairs(uint64_t p, uint32_t k) const;

 private:
  /// w modulo one prime.
  [[nodiscard]] std::vector<Integer> selector(const Integer& q, Processors processors,
                                              const std::stop_token& stop) const;

  Plan plan_;
  ClassGroup classes_;
  GaloisGroup galois_;
  OrbitGroup orbits_;
  OrbitHeights heights_;
  std::vector<Piece> pieces_;
  Label label_;
  Multiplier multiplier_;
  std::vector<Integer> w_;
};

}  // namespace cmcrt
