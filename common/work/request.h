// What a user asks for, once it has been checked.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/arith/integer.h"
#include "common/modular/invariant.h"

namespace cmcrt {

inline constexpr int64_t kMaxDiscriminant = 100'000'000'000'000'000;  ///< The limit on |D|.
inline constexpr size_t kMaxFieldBits = 65'536;                       ///< The limit on lg q.

inline constexpr size_t kMostFields = 64;             ///< The limit on the fields of one request.
inline constexpr unsigned kMaxExtensionDegree = 256;  ///< The limit on e in q = p^e.

enum class Goal : uint8_t {
  kCurve,
  kClassPolynomial,
  kDecomposition,  ///< V and the W_k, for one subgroup G.
};

/// A further curve with the same D.
struct FieldRequest {
  Integer q, trace;

  bool operator==(const FieldRequest&) const = default;
};

/// A curve over F_q with CM by D and q + 1 - trace points, or a polynomial. What comes back is a
/// function of these fields alone.
struct Request {
  int64_t D = 0;  ///< Negative, and 0 or 1 mod 4.
  /// For a curve, a power of a prime above 3; or 0, to plan for an unknown prime of 256 bits. For a
  /// polynomial, any modulus above 1; or 0 for the integers.
  Integer q;
  /// Prime to q, of either sign, with 4q = trace^2 - v^2 D; 0 when q is, and for a polynomial.
  Integer trace;
  unsigned algorithm = 2;                  ///< Sutherland's Algorithm 1 or 2, for a curve.
  std::optional<Invariant> invariant;      ///< One that suits D, or the planner's choice.
  std::optional<uint64_t> subgroup_order;  ///< n = |G|, or the planner's choice.
  Goal goal = Goal::kCurve;
  /// Curves that share the enumeration. Each meets the conditions on q and trace, and the product
  /// of all the characteristics has at most kMaxFieldBits bits.
  std::vector<FieldRequest> more{};

  /// The first field and then the others.
  [[nodiscard]] std::vector<FieldRequest> fields() const;
  /// What the CRT works modulo: the product of the fields' distinct characteristics, or else q.
  [[nodiscard]] Integer modulus() const;

  bool operator==(const Request&) const = default;
};

}  // namespace cmcrt
