add_library(cmcrt_coordinator STATIC
  crt/crt.cpp
  crt/explicit_crt.cpp
  crt/integer_crt.cpp
  job.cpp
  planner/class_sizes.cpp
  planner/cost_model.cpp
  planner/forecast.cpp
  planner/heights.cpp
  planner/planner.cpp
  planner/presentation.cpp
  planner/primes.cpp
  planner/summary.cpp
  planner/torsor.cpp
  planner/tower.cpp
  roots/descent.cpp
  roots/kernel_avx2.cpp
  roots/kernel_avx512.cpp
  roots/kernel_portable.cpp
  roots/residue_system.cpp
  roots/root_finder.cpp
  roots/stage_results.cpp
)
target_link_libraries(cmcrt_coordinator PUBLIC cmcrt_common)
copy_whole_vectors(roots/kernel_avx2.cpp)
