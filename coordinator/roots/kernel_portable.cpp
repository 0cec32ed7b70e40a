#include "coordinator/roots/root_kernel.h"

#include "common/lanes/portable.h"

#include "coordinator/roots/lane_gcd.h"
#include "coordinator/roots/lane_power.h"

namespace cmcrt {

RootKernel portable_root_kernel() {
  using F = Field<PortableCore<true>>;
  return {F::kWideBits, F::kLanes, &LanePower<F>::run, &lane_gcd<F>};
}

}  // namespace cmcrt
