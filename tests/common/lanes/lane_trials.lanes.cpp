#include "tests/common/lanes/lane_trials.h"

#include CMCRT_BACKEND_HEADER

#include "tests/common/lanes/lane_bounds.h"
#include "tests/common/lanes/limb_bounds.h"

namespace cmcrt {

template <Backend kBackend>
BackendTrials BackendTrials::compiled_for() {
  using Own = Lanes<kBackend>;
  return {lane_trials<typename Own::Narrow>(), lane_trials<typename Own::Wide>(),
          limb_trial<typename Own::Limbs>};
}
template BackendTrials BackendTrials::compiled_for<kThisBackend>();

}  // namespace cmcrt

CMCRT_END_TARGET
