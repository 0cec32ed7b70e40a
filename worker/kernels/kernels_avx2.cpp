#include "worker/kernels/prelude.h"

#ifdef __x86_64__
#include "common/lanes/avx2.h"

#include "worker/kernels/lane_kernels.h"

namespace cmcrt {

std::unique_ptr<Kernels> make_avx2_kernels(bool wide) { return make_lane_kernels<Avx2Core>(wide); }

}  // namespace cmcrt

CMCRT_END_TARGET
#endif
