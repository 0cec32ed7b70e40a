pkg_check_modules(SERVER REQUIRED IMPORTED_TARGET libcrypto prometheus-cpp-core libmicrohttpd gnutls)
find_library(GRPC_REFLECTION_LIBRARY grpc++_reflection HINTS ${GRPC_LIBRARY_DIRS} REQUIRED)

cmcrt_glue_library(cmcrt_server .)
target_link_libraries(cmcrt_server PUBLIC cmcrt_store cmcrt_spdlog
  PRIVATE PkgConfig::SERVER ${GRPC_REFLECTION_LIBRARY})
