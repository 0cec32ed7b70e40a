#include "curves/check_field.h"

#include <string>

#include "common/arith/big_field.h"
#include "common/arith/prime_power.h"
#include "common/error.h"
#include "common/limits.h"
#include "common/text/message_text.h"

namespace cmcrt {

Integer check_field(const Integer& q) {
  const auto [p, e] = as_power(q);
  if (!is_probable_prime(p))
    throw InputError("q = " + abbreviated(q) + " is not prime, nor a prime power");
  if (p <= 3) {
    throw InputError("q is a power of " + p.get_str() +
                     ", and y^2 = x^3 + ax + b needs a characteristic above 3");
  }
  if (e > kMaxExtensionDegree) {
    throw InputError("q = p^" + std::to_string(e) + " is past the limit of " +
                     std::to_string(kMaxExtensionDegree) + " on the exponent");
  }
  return p;
}

}  // namespace cmcrt
