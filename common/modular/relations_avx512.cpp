#include "common/modular/relation_kernel.h"

#ifdef __x86_64__
#include "common/lanes/avx512.h"

#include "common/modular/lane_relations.h"

namespace cmcrt {

RelationKernel avx512_relation_kernel() {
  return LaneRelations<Field<Avx512Core<false>>::Lazy>::kernel();
}

}  // namespace cmcrt

CMCRT_END_TARGET
#endif
