cmcrt_library(cmcrt_search . kernels scan)
target_link_libraries(cmcrt_search PUBLIC cmcrt_curves)
