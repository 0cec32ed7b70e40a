#include "common/classgroup/orders.h"

#include "common/arith/factoring.h"
#include "common/arith/word.h"

namespace cmcrt {

QuadraticOrder split_discriminant(int64_t D) {
  CMCRT_REQUIRE(D < 0 && (D & 3) <= 1);
  QuadraticOrder order{D, 1};
  for (const auto& [ell, exponent] : factor(-D)) {
    for (unsigned i = conductor_valuation(D, ell); i > 0; --i) {
      order = {order.D_K / static_cast<int64_t>(ell * ell), order.v * ell};
    }
  }
  return order;
}

Integer class_number_ratio(const QuadraticOrder& order) {
  if (order.v == 1) return 1;
  const Factors factors = factor_with_effort(order.v, 1);
  CMCRT_REQUIRE(factors.rest == 1);
  Integer ratio = order.v;
  for (const auto& [ell, exponent] : factors.primes)
    ratio = ratio / ell * (ell - kronecker(order.D_K, ell.get_ui()));
  return ratio / unit_index(order.D_K);
}

}  // namespace cmcrt
