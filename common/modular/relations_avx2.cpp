#include "common/modular/relation_kernel.h"

#ifdef __x86_64__
#include "common/lanes/avx2.h"

#include "common/modular/lane_relations.h"

namespace cmcrt {

RelationKernel avx2_relation_kernel() {
  return LaneRelations<Field<Avx2Core<false>>::Lazy>::kernel();
}

}  // namespace cmcrt

CMCRT_END_TARGET
#endif
