cmcrt_library(cmcrt_analysis fields identify input verify)
target_compile_options(cmcrt_analysis PRIVATE -O1)  # The time goes to GMP, FLINT and curves/.
target_link_libraries(cmcrt_analysis PUBLIC cmcrt_search)
