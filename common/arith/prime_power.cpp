#include "common/arith/prime_power.h"

#include "common/arith/word.h"

namespace cmcrt {

Power as_power(const Integer& q) {
  CMCRT_REQUIRE(q >= 2);
  Power power{q};
  Integer root;
  for (unsigned k = 2; mpz_perfect_power_p(power.base.get_mpz_t()) != 0;) {
    while (!is_prime(k) || mpz_root(root.get_mpz_t(), power.base.get_mpz_t(), k) == 0) ++k;
    power = {root, power.exponent * k};
  }
  return power;
}

}  // namespace cmcrt
