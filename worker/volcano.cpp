#include "worker/volcano.h"

#include "common/arith/word.h"
#include "common/modular/isogeny_graph.h"

namespace cmcrt {

std::optional<uint64_t> settle_in_volcanoes(uint64_t j, int64_t D, const CrtPrime& prime,
                                            uint32_t largest) {
  CMCRT_REQUIRE(j < prime.p && prime.v > 0);
  const FiniteField F(prime.p, {});
  Integer moved = j;
  for (const uint32_t ell : kVolcanoPrimes) {
    const unsigned target = valuation(prime.v, ell), depth = target + conductor_valuation(D, ell);
    if (depth == 0 || (target == 0 && ell > largest)) continue;
    if (!IsogenyGraph(ell, F).move_to_height(moved, target, depth) ||
        has_extra_automorphisms(moved, F))
      return std::nullopt;
  }
  return moved.get_ui();
}

}  // namespace cmcrt
