#include "worker/kernels/prelude.h"

#include CMCRT_BACKEND_HEADER

#include "worker/kernels/lane_kernels.h"

namespace cmcrt {

template <Backend kBackend>
KernelVariants KernelVariants::compiled_for() {
  return {std::make_unique<LaneKernels<Field<typename Lanes<kBackend>::Narrow>>>(),
          std::make_unique<LaneKernels<Field<typename Lanes<kBackend>::Wide>>>()};
}
template KernelVariants KernelVariants::compiled_for<kThisBackend>();

}  // namespace cmcrt

CMCRT_END_TARGET
