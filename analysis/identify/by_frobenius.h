// Steps 1 to 9 of Cremona and Sutherland's Algorithm 2: a root of H modulo a prime that is an
// ordinary j-invariant leaves one possible D, the discriminant of its endomorphism ring.
#pragma once

#include <cstdint>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

struct Proposal {
  std::optional<int64_t> D;  ///< If H is a class polynomial at all, it is H_D.
  std::string reason{};      ///< Why it is none, if there is no D.
  bool looks_reducible = false;
};

/// Requires H monic, from the constant term up, of a degree from 1 to 20,000. Throws Cancelled.
Proposal propose_discriminant(const std::vector<Integer>& H, const std::stop_token& stop = {});

}  // namespace cmcrt
