#include "search/kernels/kernels.h"

#ifdef __x86_64__
#include "common/lanes/avx512.h"

#include "search/kernels/lane_scans.h"

namespace cmcrt {

ScanKernels avx512_scan_kernels() { return lane_scan_kernels<Avx512Limbs>(); }

}  // namespace cmcrt

CMCRT_END_TARGET
#endif
