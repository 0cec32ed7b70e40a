#include "tests/common/lanes/lane_trials.h"

#ifdef __x86_64__
#include "common/lanes/avx512.h"

#include "tests/common/lanes/lane_bounds.h"
#include "tests/common/lanes/limb_bounds.h"

namespace cmcrt {

BothVariants avx512_trials() { return lane_trials<Avx512Core>(); }
Faults avx512_limb_trial() { return limb_trial<Avx512Limbs>(); }

}  // namespace cmcrt

CMCRT_END_TARGET
#endif
