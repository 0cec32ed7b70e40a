#include "common/modular/relation_kernel.h"

#include "common/lanes/portable.h"

#include "common/modular/lane_relations.h"

namespace cmcrt {

RelationKernel portable_relation_kernel() {
  return LaneRelations<Field<PortableCore<false>>::Lazy>::kernel();
}

}  // namespace cmcrt
