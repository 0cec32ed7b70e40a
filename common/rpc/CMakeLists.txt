pkg_check_modules(RPC REQUIRED IMPORTED_TARGET libxxhash libcrypto)

cmcrt_glue_library(cmcrt_rpc .)
target_link_libraries(cmcrt_rpc PUBLIC cmcrt_common cmcrt_proto
  PRIVATE PkgConfig::RPC)
