cmcrt_library(cmcrt_worker . kernels)
target_link_libraries(cmcrt_worker PUBLIC cmcrt_search)
