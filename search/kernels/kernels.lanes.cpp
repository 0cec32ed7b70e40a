#include "search/kernels/kernels.h"

#include CMCRT_BACKEND_HEADER

#include "search/kernels/lane_scans.h"

namespace cmcrt {

template <Backend kBackend>
ScanKernels ScanKernels::compiled_for() {
  return lane_scan_kernels<typename Lanes<kBackend>::Limbs>();
}
template ScanKernels ScanKernels::compiled_for<kThisBackend>();

}  // namespace cmcrt

CMCRT_END_TARGET
