#include "common/lanes/portable.h"
#include "search/kernels/lane_scans.h"

namespace cmcrt {

ScanKernels portable_scan_kernels() { return lane_scan_kernels<PortableLimbs>(); }

}  // namespace cmcrt
