pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)

cmcrt_glue_library(cmcrt_rpc .)
target_link_libraries(cmcrt_rpc PUBLIC cmcrt_common cmcrt_proto
  PRIVATE PkgConfig::XXHASH)
