#include "tests/common/lanes/lane_trials.h"

#include "common/lanes/portable.h"

#include "tests/common/lanes/lane_bounds.h"
#include "tests/common/lanes/limb_bounds.h"

namespace cmcrt {

BothVariants portable_trials() { return lane_trials<PortableCore>(); }
Faults portable_limb_trial() { return limb_trial<PortableLimbs>(); }

}  // namespace cmcrt
