#include "worker/fixed_point.h"

namespace cmcrt {

bool improve_fixed_point(Integer& x, const std::array<Integer, 2>& images, uint64_t p,
                         const Precisions& digits) {
  CMCRT_REQUIRE(digits.known < digits.wanted && digits.wanted <= 2 * digits.known);
  const Integer step = integer_power(p, digits.known);
  const Integer whole = integer_power(p, digits.wanted + digits.spare);
  // How far the map moves x, and how that changes with the step.
  Integer motion = residue(images[0] - x, whole);
  Integer change = residue(images[1] - images[0] - step, whole);
  if (change == 0) return false;
  const size_t zeros = remove_factor(change, p);
  if (zeros > digits.known + digits.spare) return false;
  const Integer unit = integer_power(p, zeros);
  if (zeros < digits.known || motion % unit != 0) return false;
  const Integer gained = integer_power(p, digits.wanted - digits.known);
  x += step * residue(-motion / unit * inverse_mod(change, gained), gained);
  return true;
}

}  // namespace cmcrt
