#include "coordinator/roots/shifted_power.h"

#ifdef __x86_64__
#include "common/lanes/avx512.h"

#include "coordinator/roots/lane_power.h"

namespace cmcrt {

PowerKernel avx512_power_kernel() { return LanePower<Field<Avx512Core<true>>>::kernel(); }

}  // namespace cmcrt

CMCRT_END_TARGET
#endif
