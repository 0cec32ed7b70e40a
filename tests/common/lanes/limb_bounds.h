// The trial of LimbField, over any class of limbs. Include it after that class's header.
#pragma once

#include "common/lanes/limb_field.h"

namespace cmcrt {

/// A modulus for each lane, which just fills its limbs or just needs one more; and values at the
/// ends of [0, 2q).
template <class C>
Faults limb_trial() {
  using Field = LimbField<C>;
  Faults faults;
  gmp_randclass random(gmp_randinit_mt);  // Its seed is fixed.
  std::vector<size_t> sizes{8, Field::kMostBits};
  for (size_t n = 2; n <= 12; ++n) sizes.insert(sizes.end(), {n * C::kBits - 2, n * C::kBits - 1});
  for (const size_t bits : sizes) {
    std::vector<Integer> moduli;
    for (unsigned i = 0; i < C::kLanes; ++i)
      moduli.emplace_back(i == 1 ? Integer(3) : Integer((Integer(1) << bits) - 1 - 2 * i));
    const Field field(moduli);
    const Integer R = Integer(1) << C::kBits * field.limbs();
    for (unsigned kind = 0; kind < 16; ++kind) {
      auto a = field.pack(), b = a, product = a, square = a;
      for (unsigned i = 0; i < Field::kSize; ++i) {
        const Integer& q = moduli[i % C::kLanes];
        const std::array<Integer, 4> values{0, q, 2 * q - 1, random.get_z_range(2 * q)};
        field.set(a, i, values[(kind + i) % 4]);
        field.set(b, i, values[kind / 4]);
      }
      field.mul(product, a, b);
      field.square(square, a);
      auto least = a, again = a;
      field.canonical(least);
      field.lift(again);
      field.lower(again);
      for (unsigned i = 0; i < Field::kSize; ++i) {
        const Integer &q = moduli[i % C::kLanes], x = field.get(a, i), y = field.get(b, i);
        const Integer xy = field.get(product, i), xx = field.get(square, i);
        if (xy >= 2 * q || xx >= 2 * q || (xy * R - x * y) % q != 0 || (xx * R - x * x) % q != 0 ||
            field.get(least, i) != x % q || field.get(again, i) % q != x % q)
          faults.push_back(std::to_string(bits) + " bits, number " + std::to_string(i));
      }
    }
  }
  return faults;
}

}  // namespace cmcrt
