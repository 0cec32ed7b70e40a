#include "coordinator/roots/root_kernel.h"

#include "common/lanes/portable.h"

#include "coordinator/roots/lane_gcd.h"
#include "coordinator/roots/lane_graeffe.h"
#include "coordinator/roots/lane_power.h"

namespace cmcrt {

RootKernel portable_root_kernel() {
  using F = Field<PortableCore<false>>::Lazy;
  return {F::kTransformBits, F::kLanes, &lane_power<F>, &LaneGraeffe<F>::run, &LaneGcd<F>::run};
}

}  // namespace cmcrt
