cmcrt_library(cmcrt_curves .)
target_link_libraries(cmcrt_curves PUBLIC cmcrt_common)
