#include "tests/common/lanes/lane_trials.h"

#include "common/lanes/portable.h"

#include "tests/common/lanes/lane_bounds.h"

namespace cmcrt {

BothVariants portable_trials() { return lane_trials<PortableCore>(); }

}  // namespace cmcrt
