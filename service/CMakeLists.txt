find_package(SQLite3 REQUIRED)
pkg_check_modules(SERVER REQUIRED IMPORTED_TARGET libcrypto prometheus-cpp-core prometheus-cpp-pull)
find_library(GRPC_REFLECTION_LIBRARY grpc++_reflection HINTS ${GRPC_LIBRARY_DIRS} REQUIRED)

cmcrt_glue_library(cmcrt_store . client store)
target_link_libraries(cmcrt_store PUBLIC cmcrt_api cmcrt_rpc PRIVATE SQLite::SQLite3)

cmcrt_glue_library(cmcrt_server server)
target_link_libraries(cmcrt_server PUBLIC cmcrt_store
  PRIVATE PkgConfig::SERVER ${GRPC_REFLECTION_LIBRARY})
