#include "tests/common/lanes/lane_trials.h"

#ifdef __x86_64__
#include "common/lanes/avx2.h"

#include "tests/common/lanes/lane_bounds.h"
#include "tests/common/lanes/limb_bounds.h"

namespace cmcrt {

BothVariants avx2_trials() { return lane_trials<Avx2Core>(); }
Faults avx2_limb_trial() { return limb_trial<Avx2Limbs>(); }

}  // namespace cmcrt

CMCRT_END_TARGET
#endif
