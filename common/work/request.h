// What a user asks for, once it has been checked.
#pragma once

#include <cstdint>
#include <optional>

#include "common/arith/integer.h"
#include "common/modular/invariant.h"

namespace cmcrt {

inline constexpr int64_t kMaxDiscriminant = 100'000'000'000'000'000;  ///< The limit on |D|.
inline constexpr size_t kMaxFieldBits = 65'536;                       ///< The limit on lg q.

/// A curve over F_q with CM by D and q + 1 - trace points. The curve that comes back is a function
/// of these fields alone.
struct Request {
  int64_t D = 0;           ///< Negative, and 0 or 1 mod 4.
  Integer q;               ///< A prime above 3; or 0, to plan for an unknown prime of 256 bits.
  Integer trace;           ///< Not 0, of either sign, with 4q = trace^2 - v^2 D; 0 when q is.
  unsigned algorithm = 2;  ///< Sutherland's Algorithm 1 or 2.
  std::optional<Invariant> invariant;      ///< One that suits D, or the planner's choice.
  std::optional<uint64_t> subgroup_order;  ///< n = |G|, or the planner's choice.

  bool operator==(const Request&) const = default;
};

}  // namespace cmcrt
