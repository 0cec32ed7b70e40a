pkg_check_modules(SERVER REQUIRED IMPORTED_TARGET libcrypto prometheus-cpp-core prometheus-cpp-pull)
find_library(GRPC_REFLECTION_LIBRARY grpc++_reflection HINTS ${GRPC_LIBRARY_DIRS} REQUIRED)

cmcrt_glue_library(cmcrt_dispatch dispatcher.cpp job_queue.cpp ledger.cpp)
target_link_libraries(cmcrt_dispatch PUBLIC cmcrt_rpc)

cmcrt_glue_library(cmcrt_server
  gate.cpp job_runner.cpp job_table.cpp jobs_service.cpp metrics.cpp server.cpp work_service.cpp)
target_link_libraries(cmcrt_server PUBLIC cmcrt_dispatch cmcrt_store
  PRIVATE PkgConfig::SERVER ${GRPC_REFLECTION_LIBRARY})
