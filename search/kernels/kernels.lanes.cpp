#include "search/kernels/kernels.h"

#include CMCRT_BACKEND_HEADER

#include "search/kernels/lane_scans.h"

namespace cmcrt {

template <Backend kBackend>
ScanKernels ScanKernels::compiled_for() {
  using C = typename Lanes<kBackend>::Limbs;
  return {[](const Integer& q, std::span<const int64_t> table,
             const std::stop_token& stop) -> std::unique_ptr<FieldKernel> {
            return std::make_unique<LaneFieldKernel<C>>(q, table, stop);
          },
          LanePell<C>::solvable};
}
template ScanKernels ScanKernels::compiled_for<kThisBackend>();

}  // namespace cmcrt

CMCRT_END_TARGET
