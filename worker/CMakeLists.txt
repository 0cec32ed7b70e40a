add_library(cmcrt_worker STATIC
  engine.cpp
  kernels/kernels.cpp
  kernels/kernels_avx2.cpp
  kernels/kernels_avx512.cpp
  kernels/kernels_portable.cpp
  layout.cpp
  pool.cpp
  prepared_plan.cpp
  volcano.cpp
)
target_link_libraries(cmcrt_worker PUBLIC cmcrt_common)
copy_whole_vectors(kernels/kernels_avx2.cpp)
