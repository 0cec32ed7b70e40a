cmcrt_library(cmcrt_worker . kernels)
target_link_libraries(cmcrt_worker PUBLIC cmcrt_search)

# These work in one thread's own memory, and would be too slow for the tests of the service.
if(CMCRT_SANITIZE STREQUAL thread)
  file(GLOB kernels RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} kernels/kernels_*.cpp)
  set_property(SOURCE ${kernels} APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=thread -O2)
  set_source_files_properties(${kernels} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
endif()
