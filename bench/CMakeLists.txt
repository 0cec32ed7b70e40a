if(CMCRT_SERVICE)
  add_executable(fleet fleet.cpp)
  target_compile_options(fleet PRIVATE -O1)
  target_link_libraries(fleet PRIVATE cmcrt_store cmcrt_worker_client)
endif()

find_package(benchmark REQUIRED)
add_executable(kernels_bench kernels.cpp)
target_compile_options(kernels_bench PRIVATE -O1)
target_link_libraries(kernels_bench PRIVATE cmcrt_api benchmark::benchmark)

# Arb is a library of its own beside FLINT 2, and a part of FLINT 3.
find_path(ARB_HEADERS acb_modular.h PATH_SUFFIXES flint)
if(ARB_HEADERS)
  find_library(ARB_LIBRARY NAMES flint-arb arb flint)
  add_executable(arb_classpoly arb_classpoly.cpp)
  target_link_libraries(arb_classpoly PRIVATE ${ARB_LIBRARY} ${FLINT_LIBRARY})
endif()

add_executable(projection projection.cpp)
target_compile_options(projection PRIVATE -O1)
target_link_libraries(projection PRIVATE cmcrt_api)
