// One root of a polynomial that splits over F_q, or all of them.
//
// The roots x at which x + shift is a d-th power are those of gcd(f, (X + shift)^((q-1)/d) - 1).
// The largest useful d that divides q - 1 is taken, so that one power cuts the degree the most.
//
// FROZEN: the shifts, d, and the part that is kept decide which root is found, and so the curve.
// How that gcd is computed may change, and graeffe_split.h has a second way.
#pragma once

#include <memory>
#include <optional>
#include <stop_token>
#include <vector>

#include "common/arith/integer.h"
#include "common/lanes/backend.h"

namespace cmcrt {

struct ResidueSystem;
struct RootWork;
class Team;

/// Coefficients in [0, q), from the constant term up.
using BigPolynomial = std::vector<Integer>;

/// n coefficients over a monic polynomial of degree n.
struct BigFraction {
  BigPolynomial numerator, denominator;
};

/// The d that splits a polynomial of this degree: the largest divisor of q - 1 up to about a third
/// of it, and at least 2.
uint64_t splitting_divisor(const Integer& q, uint64_t degree);

/// Past this size of q, powers are left to FLINT, whose reductions are subquadratic.
inline constexpr size_t kMostLaneRootBits = 10'000;

/// What a root may use. It is the same root on any.
struct Processors {
  // NOLINTNEXTLINE(google-explicit-constructor)
  Processors(Backend lanes, unsigned count = 1) : backend(lanes), threads(count) {}

  Backend backend;
  unsigned threads;
};

class RootFinder {
 public:
  /// Its members require a prime q > 3.
  RootFinder(Integer q, Processors processors, std::stop_token stop = {});
  ~RootFinder();

  /// A root of the monic f, which depends on f and q alone; nullopt if f has few roots or none.
  /// Throws Cancelled.
  std::optional<Integer> root(BigPolynomial f);

  /// The distinct roots of the monic f, increasing; perhaps fewer if it does not split.
  std::vector<Integer> roots(BigPolynomial f);

  /// (X + shift)^exponent modulo the monic f of degree n >= 2, as n coefficients. Requires
  /// shift < 2^12 and exponent > 0.
  BigPolynomial shifted_power(const BigPolynomial& f, uint32_t shift, const Integer& exponent);

  /// From the sum of c / (Y - y) over n >= 2 roots y, that of c y^exponent / (Y - y^(2^steps)).
  /// Requires steps >= 1, exponent < 2^steps, and q of at most kMostLaneRootBits.
  BigFraction graeffe(const BigFraction& fraction, const Integer& exponent, size_t steps);

  /// The monic gcd. Requires f monic, and longer than g.
  BigPolynomial gcd(const BigPolynomial& f, const BigPolynomial& g);

  [[nodiscard]] const Integer& q() const { return q_; }
  [[nodiscard]] const std::stop_token& stop() const { return stop_; }

 private:
  /// The monic gcd of f and (X + shift)^((q - 1) / d) - 1, for the d of its degree.
  BigPolynomial split(const BigPolynomial& f, uint32_t shift);
  RootWork work_for(size_t degree);

  Integer q_;
  Processors processors_;
  std::stop_token stop_;
  std::unique_ptr<ResidueSystem> system_;
  std::unique_ptr<Team> team_;
  size_t system_degree_ = 0;
};

}  // namespace cmcrt
