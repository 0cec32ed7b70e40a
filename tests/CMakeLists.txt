# tests/ mirrors the source tree. Each folder below makes one program from every *_test.cpp under
# it, so a new test file needs no entry here.
find_package(GTest REQUIRED)
find_package(nlohmann_json REQUIRED)

# The product does the heavy work, so the tests themselves are built for a short compile time.
set(CMAKE_POSITION_INDEPENDENT_CODE OFF)  # Libraries and programs here share a precompiled header.
add_compile_options(-O0 -UNDEBUG)
# A header, so that only the files that use these paths depend on them, and ccache serves the rest.
file(CONFIGURE OUTPUT generated/test_paths.h CONTENT [[
#pragma once
#define CMCRT_SOURCE_DIR "@PROJECT_SOURCE_DIR@"
#define CMCRT_PROGRAM "@PROJECT_BINARY_DIR@/cmcrt"
]] @ONLY)
include_directories(${CMAKE_CURRENT_BINARY_DIR}/generated)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(cmcrt_test_support STATIC ${support_sources})
target_link_libraries(cmcrt_test_support PUBLIC
  cmcrt_formats GTest::gmock GTest::gtest nlohmann_json::nlohmann_json)
target_precompile_headers(cmcrt_test_support PRIVATE <gmock/gmock.h> <gtest/gtest.h> <gmpxx.h>)

# cmcrt_add_tests(FOLDER LIBRARIES...) defines the program FOLDER_tests.
function(cmcrt_add_tests folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    return()
  endif()
  cmcrt_for_backends(sources -O2)  # The lanes are tried as the product compiles them.
  add_executable(${folder}_tests ${sources})
  target_link_libraries(${folder}_tests PRIVATE ${ARGN} cmcrt_test_support GTest::gtest_main)
  target_precompile_headers(${folder}_tests REUSE_FROM cmcrt_test_support)
  gtest_discover_tests(${folder}_tests TEST_PREFIX ${folder}/ DISCOVERY_MODE PRE_TEST
                       DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT 3600)
endfunction()

# cmcrt_add_python_tests(FOLDER) makes one test of each *_test.py there. They run the program, and
# need Debian's Python, which has its gRPC packages.
find_program(SYSTEM_PYTHON python3 HINTS /usr/bin REQUIRED)
function(cmcrt_add_python_tests folder)
  file(GLOB scripts CONFIGURE_DEPENDS ${folder}/*_test.py)
  foreach(script IN LISTS scripts)
    get_filename_component(name ${script} NAME_WE)
    add_test(NAME ${folder}/${name}
             COMMAND ${SYSTEM_PYTHON} -B -m pytest -q -p no:cacheprovider ${script})
    set_tests_properties(${folder}/${name} PROPERTIES TIMEOUT 7200
      SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in " ENVIRONMENT
      "CMCRT_PROGRAM=$<TARGET_FILE:cmcrt>;CMCRT_SANITIZE=${CMCRT_SANITIZE};TSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/service/tsan.supp")
  endforeach()
endfunction()

include(GoogleTest)
foreach(folder common curves search coordinator worker analysis padic api)
  cmcrt_add_tests(${folder} cmcrt_api)
endforeach()
add_library(cmcrt_fuzz OBJECT EXCLUDE_FROM_ALL fuzz/libfuzzer.cpp)  # For lint; fuzz/run builds it.
cmcrt_add_tests(cli cmcrt_cli)
add_dependencies(cli_tests cmcrt)
add_library(cmcrt_example OBJECT ../examples/library/helios.cpp)  # For lint; a test installs and runs it.
cmcrt_add_python_tests(cli)
add_test(NAME layout_test COMMAND ${SYSTEM_PYTHON} -B -m pytest -q -p no:cacheprovider
                                  ${CMAKE_CURRENT_SOURCE_DIR}/layout_test.py)
if(CMCRT_SERVICE)
  cmcrt_add_tests(service cmcrt_server)
  cmcrt_add_python_tests(service)
  if(NOT CMCRT_SANITIZE)  # Python could not load the sanitizers' libraries.
    cmcrt_add_python_tests(python)
  endif()
endif()
