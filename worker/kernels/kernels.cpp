#include "worker/kernels/kernels.h"

namespace cmcrt {

std::vector<std::unique_ptr<Kernels>> make_kernels(Backend backend) {
  std::vector<std::unique_ptr<Kernels>> kernels;
  for (const Backend each : {backend, Backend::kPortable}) {
    auto [narrow, wide] = kernel_for<KernelVariants>(each);
    kernels.push_back(std::move(narrow));
    kernels.push_back(std::move(wide));
    if (each == Backend::kPortable) break;
  }
  return kernels;
}

}  // namespace cmcrt
