#include "curves/supersingular.h"

#include "common/arith/big_field.h"
#include "common/arith/prime_power.h"
#include "common/arith/word.h"
#include "common/classgroup/orders.h"
#include "common/text/message.h"
#include "curves/twist.h"

namespace cmcrt {
// Waterhouse, "Abelian varieties over finite fields", Theorem 4.1.
std::vector<Integer> supersingular_traces(const Integer& q) {
  const auto [p, e] = as_power(q);
  if (e % 2 != 0) return {0};
  const Integer root = sqrt(q);
  std::vector<Integer> traces{-2 * root, 2 * root};
  if (residue(p, 3) == 2) traces.insert(traces.end(), {-root, root});
  if (residue(p, 4) == 3) traces.emplace_back(0);
  return traces;
}

// For a prime -D the class number is odd, which gives H_D a root modulo p.
int64_t supersingular_discriminant(const FieldRequest& field) {
  const Integer p = as_power(field.q).base;
  if (field.trace * field.trace == field.q) return -3;
  if (residue(p, 4) == 3) return -4;
  int64_t D = -3;
  while (!is_prime(-D) || legendre(Integer(D), p) != -1) D -= 4;
  return D;
}

// By Deuring's theorem, every root of H_D is supersingular where p does not split.
Curve supersingular_curve(int64_t D, const FieldRequest& field, const std::vector<Integer>& H,
                          const std::stop_token& stop) {
  const FiniteField F(field.q, field_polynomial(field.q, stop));
  CMCRT_REQUIRE(legendre(fundamental_discriminant(D), F.characteristic()) != 1);
  const std::vector<FieldElement> roots = F.roots(F.reduced(H));
  for (const FieldElement& j : roots) {
    const std::vector<Equation> equations = equations_with_trace(F, j, field.trace, stop);
    if (!equations.empty()) return to_curve(F, equations.front(), field.trace);
    if (F.is_prime()) throw std::runtime_error("the curve does not have the order that it must");
  }
  throw OptionError(std::string("H_D has no root in F_q") +
                    (roots.empty() ? "" : " with that order") + " for D = " + std::to_string(D) +
                    "; leave {D} out, and one that has is chosen"_message);
}

}  // namespace cmcrt
