#include "search/kernels/kernels.h"

#ifdef __x86_64__
#include "common/lanes/avx2.h"

#include "search/kernels/lane_scans.h"

namespace cmcrt {

ScanKernels avx2_scan_kernels() { return lane_scan_kernels<Avx2Limbs>(); }

}  // namespace cmcrt

CMCRT_END_TARGET
#endif
