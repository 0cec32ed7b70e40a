cmcrt_library(cmcrt_padic .)
target_compile_options(cmcrt_padic PRIVATE -O1)  # The time goes to GMP and FLINT.
target_link_libraries(cmcrt_padic PUBLIC cmcrt_curves)
