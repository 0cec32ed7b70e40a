#include "coordinator/roots/root_kernel.h"

#ifdef __x86_64__
#include "common/lanes/avx512.h"

#include "coordinator/roots/lane_gcd.h"
#include "coordinator/roots/lane_power.h"

namespace cmcrt {

RootKernel avx512_root_kernel() {
  using F = Field<Avx512Core<true>>;
  return {F::kWideBits, F::kLanes, &LanePower<F>::run, &lane_gcd<F>};
}

}  // namespace cmcrt

CMCRT_END_TARGET
#endif
