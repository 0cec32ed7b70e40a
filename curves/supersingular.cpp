#include "curves/supersingular.h"

#include "common/arith/big_field.h"
#include "common/arith/word.h"
#include "common/classgroup/orders.h"
#include "curves/twist.h"

namespace cmcrt {

// For a prime -D the class number is odd, which gives H_D a root modulo q.
int64_t supersingular_discriminant(const Integer& q) {
  if (residue(q, 4) == 3) return -4;
  int64_t D = -3;
  while (!is_prime(-D) || legendre(Integer(D), q) != -1) D -= 4;
  return D;
}

// By Deuring's theorem, every root of H_D is supersingular where q does not split.
Curve supersingular_curve(int64_t D, const Integer& q, const std::vector<Integer>& H,
                          const std::stop_token& stop) {
  CMCRT_REQUIRE(legendre(fundamental_discriminant(D), q) != 1);
  const FiniteField F(q, {});
  const std::vector<FieldElement> roots = F.roots(F.reduced(H));
  if (roots.empty()) {
    throw InputError("H_D has no root in F_q for D = " + std::to_string(D) +
                     "; leave -D out, and one that has is chosen");
  }
  const std::vector<Equation> equations = equations_with_trace(F, roots.front(), 0, stop);
  if (equations.empty()) throw std::runtime_error("the curve does not have the order that it must");
  return to_curve(F, equations.front(), 0);
}

}  // namespace cmcrt
