#include "tests/support/sample_problem.h"

namespace cmcrt {

Problem sample_problem(int64_t D, unsigned q_bits, std::optional<Invariant> invariant,
                       std::optional<uint64_t> subgroup_order) {
  for (Integer u = Integer(1) << (q_bits / 2);; ++u) {
    const Integer q = u * u - D;
    if (mpz_probab_prime_p(q.get_mpz_t(), 24) != 0)
      return {D, {{q, 2 * u}}, {2, invariant, subgroup_order}};
  }
}

}  // namespace cmcrt
