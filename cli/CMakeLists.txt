find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL 3 REQUIRED)  # Its headers only: the library is loaded when PEM is asked for.
find_package(spdlog REQUIRED)

add_library(cmcrt_local STATIC local_run.cpp)
target_link_libraries(cmcrt_local PUBLIC cmcrt_coordinator cmcrt_worker)

add_library(cmcrt_cli STATIC
  command_line.cpp
  commands/batch.cpp
  commands/classgroup.cpp
  commands/classpoly.cpp
  commands/curve.cpp
  commands/identify.cpp
  commands/lift.cpp
  commands/plan.cpp
  commands/reductions.cpp
  commands/service.cpp
  commands/verify.cpp
  options/input_file.cpp
  options/shared_options.cpp
  output/curve_formats.cpp
  output/curve_json.cpp
  output/curve_pem.cpp
  output/curve_scripts.cpp
  output/job_progress.cpp
  output/log.cpp
  output/polynomial_output.cpp
  output/progress_display.cpp
  output/report.cpp
  output/report_json.cpp
  output/report_text.cpp
  output/units.cpp
  process/allocator.cpp
  process/processors.cpp
  process/signal_watch.cpp
  requests/batch.cpp
  requests/records.cpp
  requests/request_file.cpp
)
target_compile_definitions(cmcrt_cli PRIVATE CMCRT_VERSION="${PROJECT_VERSION}")
target_compile_options(cmcrt_cli PRIVATE -O1)  # Nothing here is hot, and this compiles sooner.
target_link_libraries(cmcrt_cli PUBLIC cmcrt_local cmcrt_analysis cmcrt_padic
  PRIVATE CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json spdlog::spdlog)
target_include_directories(cmcrt_cli SYSTEM PRIVATE ${OPENSSL_INCLUDE_DIR})
target_link_libraries(cmcrt_cli PRIVATE ${CMAKE_DL_LIBS})

add_executable(cmcrt main.cpp service/forward.cpp)
target_link_libraries(cmcrt PRIVATE cmcrt_cli)
file(RELATIVE_PATH service_from_bin
     ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/cmcrt)
target_compile_definitions(cmcrt PRIVATE CMCRT_SERVICE_FROM_BIN="${service_from_bin}")
