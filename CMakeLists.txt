cmake_minimum_required(VERSION 3.20)
project(cmcrt VERSION 0.1.0 LANGUAGES CXX)

option(CMCRT_TESTS "Build the tests and benchmarks" OFF)
option(CMCRT_SERVICE "Build the gRPC service, and checkpoints" ON)
option(CMCRT_COMMAND "Build the command, beside the libraries" ON)
option(CMCRT_CHECKED "Test preconditions as the program runs, which is slow" OFF)
option(CMCRT_WERROR "Treat warnings as errors" OFF)
set(CMCRT_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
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
if(CMCRT_CHECKED)
  add_compile_definitions(CMCRT_CHECKED _GLIBCXX_ASSERTIONS)
endif()
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)

include(CheckCXXSourceCompiles)
check_cxx_source_compiles("#include <cstdint>\nunsigned long* word = (std::uint64_t*)0; int main() {}"
                          CMCRT_WORDS_ARE_LONGS)
if(NOT CMCRT_WORDS_ARE_LONGS)
  add_compile_options("SHELL:-include \"${PROJECT_SOURCE_DIR}/common/arith/long_words.h\"")
endif()

include(GNUInstallDirs)
find_package(Threads REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
find_library(GMPXX_LIBRARY gmpxx REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)
find_library(FLINT_LIBRARY flint REQUIRED)
find_path(GMP_INCLUDE_DIR gmpxx.h REQUIRED)
find_path(FLINT_INCLUDE_DIR flint/flint.h REQUIRED)
include_directories(SYSTEM ${FLINT_INCLUDE_DIR} ${GMP_INCLUDE_DIR})

# cmcrt_sources(VARIABLE FOLDERS... [EXCEPT FILES...]): the source files of the folders.
function(cmcrt_sources variable)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" EXCEPT)
  set(sources "")
  foreach(folder IN LISTS arg_UNPARSED_ARGUMENTS)
    get_filename_component(folder ${folder} ABSOLUTE)
    file(GLOB found CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${folder}/*.cpp)
    list(APPEND sources ${found})
  endforeach()
  list(REMOVE_ITEM sources "" ${arg_EXCEPT})
  set(${variable} ${sources} PARENT_SCOPE)

  # GCC copies structs 16 bytes at a time unless told otherwise, and a vector that is loaded after
  # such a copy stalls. These options enable no instructions.
  list(FILTER sources INCLUDE REGEX _avx2.cpp)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12
     AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    set_property(SOURCE ${sources} PROPERTY COMPILE_OPTIONS -mmove-max=256 -mstore-max=256)
  endif()
endfunction()

# cmcrt_library(NAME FOLDERS... [EXCEPT FILES...]): a static library of those.
function(cmcrt_library name)
  cmcrt_sources(sources ${ARGN})
  add_library(${name} STATIC ${sources})
endfunction()

# A folder includes only those before it; tests/layout_test.py has the whole rule.
foreach(folder common curves search coordinator worker analysis padic api)
  add_subdirectory(${folder})
endforeach()

if(CMCRT_SERVICE)
  find_package(PkgConfig REQUIRED)  # It knows gRPC on more systems than CMake does, and sooner.
  foreach(folder proto common/rpc service)
    add_subdirectory(${folder})
  endforeach()
endif()
add_subdirectory(python)
if(CMCRT_COMMAND)
  if(CMCRT_SERVICE)
    add_subdirectory(service/server)
    add_subdirectory(worker/client)
  endif()
  add_subdirectory(cli)
  add_subdirectory(deploy)
endif()

if(CMCRT_TESTS)
  enable_testing()
  add_subdirectory(bench)
  add_subdirectory(tests)
endif()

# These kernels work in one thread's own memory, and would be too slow for the tests of the service.
if(CMCRT_SANITIZE STREQUAL thread)
  foreach(folder search worker)
    file(GLOB kernels ${folder}/kernels/*_*.cpp)
    set_property(SOURCE ${kernels} DIRECTORY ${folder} APPEND PROPERTY COMPILE_OPTIONS
                 -fno-sanitize=thread -O2)
    set_source_files_properties(${kernels} DIRECTORY ${folder} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
  endforeach()
endif()

# Most of a small file's compile time would go to these headers.
foreach(folder common curves search coordinator worker analysis api cli)
  if(folder STREQUAL cli AND NOT CMCRT_COMMAND)
    continue()
  endif()
  file(GLOB_RECURSE kernels ${folder}/*avx*.cpp)  # They choose another instruction set.
  set_source_files_properties(${kernels} DIRECTORY ${folder} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(sources ${target} SOURCES)
    list(LENGTH sources count)
    if(count GREATER 7)
      target_precompile_headers(${target} PRIVATE <algorithm> <chrono> <cmath> <functional> <map>
                                <memory> <optional> <span> <stop_token> <string> <gmpxx.h>)
    endif()
  endforeach()
endforeach()
