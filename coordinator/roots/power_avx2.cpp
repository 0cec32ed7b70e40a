#include "coordinator/roots/shifted_power.h"

#ifdef __x86_64__
#include "common/lanes/avx2.h"

#include "coordinator/roots/lane_power.h"

namespace cmcrt {

PowerKernel avx2_power_kernel() { return LanePower<Field<Avx2Core<true>>>::kernel(); }

}  // namespace cmcrt

CMCRT_END_TARGET
#endif
