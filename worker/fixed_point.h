// One step of Newton's method towards the fixed point of a p-adic map that is known only by its
// values.
#pragma once

#include <array>
#include <cstdint>

#include "common/arith/integer.h"

namespace cmcrt {

/// Numbers of digits in base p.
struct Precisions {
  size_t known;   ///< Of x as it comes.
  size_t wanted;  ///< At most twice as many.
  size_t spare;   ///< The images have this many more than are wanted.
};

/// Improves x from the images of x and of x + p^known. False, with x as it was, if the map's slope
/// is 1 modulo p^(spare + 1), or x was not as near as it should be.
bool improve_fixed_point(Integer& x, const std::array<Integer, 2>& images, uint64_t p,
                         const Precisions& digits);

}  // namespace cmcrt
