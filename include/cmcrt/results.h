// What the library returns.
//
// An element of F_q, for q = p^e, is given by its code: the integer below q whose digits in base p
// are its coefficients in F_p[z]/(f). For a prime q the code is the element itself.
#pragma once

#include <gmpxx.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace cmcrt {

using Integer = mpz_class;
using CodePair = std::array<Integer, 2>;

/// y^2 = x^3 + a x + b over F_q, with q + 1 - trace points.
struct Curve {
  Integer q, j, a, b, trace;
  /// The e + 1 coefficients of the monic f, from the constant term up; empty for a prime q.
  std::vector<Integer> field_polynomial{};

  [[nodiscard]] Integer order() const { return q + 1 - trace; }
  [[nodiscard]] Integer twist_order() const { return q + 1 + trace; }
  bool operator==(const Curve&) const = default;
};

/// As much of a factorization as was found.
struct Factors {
  /// (prime, exponent), increasing. They pass the Baillie-PSW test.
  std::vector<std::pair<Integer, unsigned>> primes;
  Integer rest = 1;  ///< Prime to them all: 1, or a composite.
  bool operator==(const Factors&) const = default;
};

struct GroupFacts {
  Factors order, twist_order;
  CodePair generator;        ///< On the Weierstrass equation.
  CodePair model_generator;  ///< The same point in the model's coordinates.
  /// The least k for which the subgroup order divides q^k - 1; 0 if there is none up to the bound.
  /// For a composite subgroup order, both hold of each of its primes.
  uint64_t embedding_degree = 0, embedding_bound = 0;
  Integer subgroup{};  ///< One of the primes of `order`, or its rest.

  /// The generator's order, if it is prime. Otherwise it is the composite factor that did not
  /// split, and the generator's order divides it.
  [[nodiscard]] const Integer& subgroup_order() const { return subgroup; }
  [[nodiscard]] bool subgroup_is_prime() const { return subgroup != order.rest; }
};

enum class Model : uint8_t { kWeierstrass, kMontgomery, kEdwards };

/// A curve in the model that was asked for, with what is known of its group. The base is the short
/// Weierstrass form of that model.
struct FinishedCurve : Curve {
  Integer D, class_number;  ///< Of its endomorphism ring, which reaching a model may change.
  Model model = Model::kWeierstrass;
  /// (a, b); or (A, B) for B y^2 = x^3 + A x^2 + x; or (a, d) for a x^2 + y^2 = 1 + d x^2 y^2.
  CodePair coefficients{};
  std::optional<GroupFacts> facts{};  ///< Absent at effort 0.
  std::vector<std::string> notes{}, warnings{};
  /// An isogeny has moved this supersingular curve, so its j need not be a root of H_D.
  bool field_only = false;

  [[nodiscard]] Integer cofactor() const { return order() / facts.value().subgroup_order(); }
};

/// A forecast for the reference processor of the cost model. Later releases may give other figures.
struct Estimate {
  uint64_t class_number = 0;
  std::string invariant;
  double seconds = 0;  ///< On the clock.
  double cpu_seconds = 0;
  uint64_t memory_bytes = 0;
};

/// Parameters that a search has found: some curve over F_q with CM by D has this trace.
struct SearchRow {
  int64_t D = 0;
  Integer q, trace;
  Integer subgroup;               ///< A probable prime that divides the order.
  std::optional<Integer> x{};     ///< The parameter of a family.
  uint64_t embedding_degree = 0;  ///< Of a family; else 0.

  [[nodiscard]] Integer order() const { return q + 1 - trace; }
  [[nodiscard]] Integer cofactor() const { return order() / subgroup; }
  bool operator==(const SearchRow&) const = default;
};

struct SearchResult {
  std::vector<SearchRow> rows;
  /// The rows are all that there are up to this |D|; 0 for a family that has no range of D.
  uint64_t complete_to = 0;
};

// Polynomials are given from the constant term up.

struct ClassPolynomial {
  std::string invariant;  ///< "j", "weber", or such as "t71".
  std::vector<Integer> coefficients;
};

struct Decomposition {
  std::string invariant;
  std::vector<Integer> V;
  std::vector<std::vector<Integer>> W;
};

/// The binary quadratic form a x^2 + b xy + c y^2.
struct Form {
  int64_t a = 1, b = 0, c = 1;
  bool operator==(const Form&) const = default;
};

struct FormOfOrder {
  Form form;  ///< Reduced.
  uint64_t order = 1;
};

struct PresentedPrime {
  uint64_t norm = 0;
  FormOfOrder relative;  ///< Its class, and the order of that modulo the primes before it.
};

struct ClassGroupStructure {
  int64_t D = 0;
  uint64_t class_number = 1;
  /// Independent generators, whose orders are the invariant factors, largest first.
  std::vector<FormOfOrder> generators{};
  /// The polycyclic presentation by the least primes that add something.
  std::vector<PresentedPrime> presentation{};
};

enum class Standing : uint8_t { kProved, kProbable, kUndecided, kFalse };
inline constexpr std::array kStandingNames{"proved", "probable", "undecided", "false"};

/// What became of one claim about a curve.
struct Finding {
  Standing standing = Standing::kUndecided;
  std::string detail;
};

struct Verification {
  /// Each of the last three takes p to be prime, and stands no better than the order does.
  Finding prime, order, cm_field, ring;
  /// What was found: the discriminant of the CM field, and the conductor of the ring in it.
  std::optional<Integer> D_K, conductor;
  bool supersingular = false;  ///< Then neither of those is set.

  [[nodiscard]] bool refuted() const {
    return order.standing == Standing::kFalse || cm_field.standing == Standing::kFalse ||
           ring.standing == Standing::kFalse;
  }
};

struct Identification {
  std::optional<int64_t> D;  ///< Set if the polynomial is H_D.
  std::string reason;        ///< Why it is, or why it is not.
};

}  // namespace cmcrt
