#include "coordinator/roots/root_kernel.h"

#include CMCRT_BACKEND_HEADER

#include "coordinator/roots/lane_gcd.h"
#include "coordinator/roots/lane_graeffe.h"
#include "coordinator/roots/lane_power.h"

namespace cmcrt {

template <Backend kBackend>
RootKernel RootKernel::compiled_for() {
  using F = typename Field<typename Lanes<kBackend>::Narrow>::Lazy;
  return {F::kTransformBits, F::kLanes, &lane_power<F>, &LaneGraeffe<F>::run, &LaneGcd<F>::run};
}
template RootKernel RootKernel::compiled_for<kThisBackend>();

}  // namespace cmcrt

CMCRT_END_TARGET
