#include "coordinator/roots/shifted_power.h"

#include "common/lanes/portable.h"

#include "coordinator/roots/lane_power.h"

namespace cmcrt {

PowerKernel portable_power_kernel() { return LanePower<Field<PortableCore<true>>>::kernel(); }

}  // namespace cmcrt
