#include "common/modular/relation_kernel.h"

#include CMCRT_BACKEND_HEADER

#include "common/modular/lane_relations.h"

namespace cmcrt {

template <Backend kBackend>
RelationKernel RelationKernel::compiled_for() {
  return LaneRelations<typename Field<typename Lanes<kBackend>::Narrow>::Lazy>::kernel();
}
template RelationKernel RelationKernel::compiled_for<kThisBackend>();

}  // namespace cmcrt

CMCRT_END_TARGET
