find_package(spdlog REQUIRED)

cmcrt_glue_library(cmcrt_worker_client .)
target_link_libraries(cmcrt_worker_client PUBLIC cmcrt_rpc spdlog::spdlog)
