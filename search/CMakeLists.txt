cmcrt_library(cmcrt_search .)
target_link_libraries(cmcrt_search PUBLIC cmcrt_curves)
