cmake_minimum_required(VERSION 3.20)
project(cmcrt VERSION 0.1.0 LANGUAGES CXX)

option(CMCRT_TESTS "Build the tests and benchmarks" OFF)
option(CMCRT_SERVICE "Build the gRPC service, and checkpoints" ON)
option(CMCRT_WERROR "Treat warnings as errors" OFF)
set(CMCRT_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Fused multiply-adds are written out where they are meant: the floating-point lanes depend on
# exact roundings, and the planner must round alike on every processor.
add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off)
if(CMCRT_WERROR)
  add_compile_options(-Werror)
endif()
if(CMCRT_SANITIZE)
  add_compile_options(-fsanitize=${CMCRT_SANITIZE} -fno-sanitize-recover=all -g1 -O1 -UNDEBUG)
  add_link_options(-fsanitize=${CMCRT_SANITIZE})
endif()
include_directories(${PROJECT_SOURCE_DIR})

include(GNUInstallDirs)
find_package(Threads REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
find_library(GMPXX_LIBRARY gmpxx REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)
find_library(FLINT_LIBRARY flint REQUIRED)

# GCC copies structs 16 bytes at a time unless told otherwise, and a vector that is loaded after
# such a copy stalls. These options enable no instructions.
function(copy_whole_vectors source)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12
     AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS "-mmove-max=256;-mstore-max=256")
  endif()
endfunction()

add_subdirectory(common)
add_subdirectory(coordinator)
add_subdirectory(worker)
add_subdirectory(analysis)
add_subdirectory(padic)
add_subdirectory(cli)

if(CMCRT_SERVICE)
  find_package(PkgConfig REQUIRED)  # It knows gRPC on more systems than CMake does, and sooner.
  foreach(folder proto common/rpc coordinator/store coordinator/service worker/client cli/service)
    add_subdirectory(${folder})
  endforeach()
endif()

add_subdirectory(deploy)

if(CMCRT_TESTS)
  enable_testing()
  add_subdirectory(bench)
  add_subdirectory(tests)
endif()
