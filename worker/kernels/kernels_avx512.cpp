#include "worker/kernels/prelude.h"

#ifdef __x86_64__
#include "common/lanes/avx512.h"

#include "worker/kernels/lane_kernels.h"

namespace cmcrt {

std::unique_ptr<Kernels> make_avx512_kernels(bool wide) {
  return make_lane_kernels<Avx512Core>(wide);
}

}  // namespace cmcrt

CMCRT_END_TARGET
#endif
