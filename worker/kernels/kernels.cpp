#include "worker/kernels/kernels.h"

namespace cmcrt {

std::vector<std::unique_ptr<Kernels>> make_kernels([[maybe_unused]] Backend backend) {
  std::vector<std::unique_ptr<Kernels>> kernels;
#ifdef __x86_64__
  for (const bool wide : {false, true}) {
    if (backend == Backend::kAvx512) kernels.push_back(make_avx512_kernels(wide));
    if (backend == Backend::kAvx2) kernels.push_back(make_avx2_kernels(wide));
  }
#endif
  for (const bool wide : {false, true}) kernels.push_back(make_portable_kernels(wide));
  return kernels;
}

}  // namespace cmcrt
