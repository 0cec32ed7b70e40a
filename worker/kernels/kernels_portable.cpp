#include "worker/kernels/prelude.h"

#include "common/lanes/portable.h"

#include "worker/kernels/lane_kernels.h"

namespace cmcrt {

std::unique_ptr<Kernels> make_portable_kernels(bool wide) {
  return make_lane_kernels<PortableCore>(wide);
}

}  // namespace cmcrt
