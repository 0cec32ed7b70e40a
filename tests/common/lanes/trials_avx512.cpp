#include "tests/common/lanes/lane_trials.h"

#ifdef __x86_64__
#include "common/lanes/avx512.h"

#include "tests/common/lanes/lane_bounds.h"

namespace cmcrt {

BothVariants avx512_trials() { return lane_trials<Avx512Core>(); }

}  // namespace cmcrt

CMCRT_END_TARGET
#endif
