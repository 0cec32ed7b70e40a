# How the folders list their source files.
include(CheckCXXSymbolExists)

# The headers of common/lanes/backends that this processor's family can have.
set(backends portable)
check_cxx_symbol_exists(__x86_64__ cstddef CMCRT_IS_X86)
check_cxx_symbol_exists(__aarch64__ cstddef CMCRT_IS_ARM)
if(CMCRT_IS_X86)
  list(APPEND backends avx2 avx512)
elseif(CMCRT_IS_ARM)
  list(APPEND backends neon)
endif()

# cmcrt_for_backends(VARIABLE [OPTIONS...]): in that list of sources, replaces each NAME.lanes.cpp by
# one file for each back end, which is compiled with the options.
function(cmcrt_for_backends variable)
  set(sources ${${variable}})
  set(kernels ${sources})
  list(FILTER sources EXCLUDE REGEX "[.]lanes[.]cpp$")
  list(FILTER kernels INCLUDE REGEX "[.]lanes[.]cpp$")
  foreach(kernel IN LISTS kernels)
    get_filename_component(name ${kernel} NAME_WE)
    get_filename_component(kernel ${kernel} ABSOLUTE)
    file(RELATIVE_PATH kernel ${PROJECT_SOURCE_DIR} ${kernel})
    foreach(backend IN LISTS backends)
      set(file ${CMAKE_CURRENT_BINARY_DIR}/${name}.${backend}.lanes.cpp)
      file(CONFIGURE OUTPUT ${file} @ONLY CONTENT
           "#define CMCRT_BACKEND_HEADER \"common/lanes/backends/@backend@.h\"\n#include \"@kernel@\"\n")
      set(options ${ARGN})
      # GCC copies structs 16 bytes at a time unless told otherwise, and a vector that is loaded
      # after such a copy stalls. These options enable no instructions.
      if(backend STREQUAL avx2 AND CMAKE_CXX_COMPILER_ID STREQUAL GNU
         AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
        list(APPEND options -mmove-max=256 -mstore-max=256)
      endif()
      # These work in one thread's own memory, and would be too slow for the tests of the service.
      if(CMCRT_SANITIZE STREQUAL thread AND kernel MATCHES "^(search|worker)/")
        list(APPEND options -fno-sanitize=thread -O2)
      endif()
      set_source_files_properties(${file} PROPERTIES COMPILE_OPTIONS "${options}"
                                  SKIP_PRECOMPILE_HEADERS ON)
      list(APPEND sources ${file})
    endforeach()
  endforeach()
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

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
  cmcrt_for_backends(sources)
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# cmcrt_library(NAME FOLDERS... [EXCEPT FILES...]): a static library of those.
function(cmcrt_library name)
  cmcrt_sources(sources ${ARGN})
  add_library(${name} STATIC ${sources})
endfunction()
