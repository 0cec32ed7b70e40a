cmcrt_glue_library(cmcrt_cli_service . EXCEPT forward.cpp)
target_link_libraries(cmcrt_cli_service PUBLIC cmcrt_cli cmcrt_server cmcrt_worker_client)

add_executable(cmcrt-service ../main.cpp)
# The commands call run_service_command, which calls back into their library.
target_link_libraries(cmcrt-service PRIVATE cmcrt_cli cmcrt_cli_service)
if(NOT APPLE)
  target_link_options(cmcrt-service PRIVATE -Wl,--as-needed)
endif()
add_dependencies(cmcrt cmcrt-service)
if(CMCRT_SANITIZE STREQUAL "thread")
  # Or gRPC would use our instrumented copies of templates, under locks that the sanitizer cannot see.
  target_link_options(cmcrt-service PRIVATE -Wl,--exclude-libs,ALL)
endif()
