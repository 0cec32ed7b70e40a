find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

cmcrt_library(cmcrt_cli . commands options output process EXCEPT main.cpp)
target_compile_definitions(cmcrt_cli PRIVATE CMCRT_VERSION="${PROJECT_VERSION}")
target_compile_options(cmcrt_cli PRIVATE -O1)  # Nothing here is hot, and this compiles sooner.
target_link_libraries(cmcrt_cli PUBLIC cmcrt_formats
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json cmcrt_fmt cmcrt_spdlog)

add_executable(cmcrt main.cpp service/forward.cpp)
target_link_libraries(cmcrt PRIVATE cmcrt_cli ${CMAKE_DL_LIBS})
file(RELATIVE_PATH service_from_bin
     ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/cmcrt)
target_compile_definitions(cmcrt PRIVATE CMCRT_SERVICE_FROM_BIN="${service_from_bin}")

if(CMCRT_SERVICE)
  add_subdirectory(service)
endif()
