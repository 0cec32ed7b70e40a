#include "coordinator/roots/root_kernel.h"

#ifdef __x86_64__
#include "common/lanes/avx2.h"

#include "coordinator/roots/lane_gcd.h"
#include "coordinator/roots/lane_graeffe.h"
#include "coordinator/roots/lane_power.h"

namespace cmcrt {

RootKernel avx2_root_kernel() {
  using F = Field<Avx2Core<false>>::Lazy;
  return {F::kTransformBits, F::kLanes, &lane_power<F>, &LaneGraeffe<F>::run, &LaneGcd<F>::run};
}

}  // namespace cmcrt

CMCRT_END_TARGET
#endif
