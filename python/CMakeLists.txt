# The target python_package leaves the whole package in site/cmcrt of the build folder.
find_package(nlohmann_json REQUIRED)
set(package ${PROJECT_BINARY_DIR}/site/cmcrt)

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/cmcrt cmcrt/*.py cmcrt/py.typed)
foreach(module IN LISTS modules)
  configure_file(cmcrt/${module} ${package}/${module} COPYONLY)
endforeach()
add_custom_target(python_package ALL)

add_library(cmcrt_python OBJECT native/calls.cpp native/exports.cpp)
target_compile_options(cmcrt_python PRIVATE -O1)
target_compile_definitions(cmcrt_python PRIVATE CMCRT_VERSION="${PROJECT_VERSION}")
target_link_libraries(cmcrt_python PUBLIC cmcrt_formats nlohmann_json::nlohmann_json)

# Like the command, the library is linked twice, so that only those who need gRPC load it.
function(cmcrt_python_library name)
  add_library(python_${name} MODULE native/${name}.cpp)
  set_target_properties(python_${name} PROPERTIES
    OUTPUT_NAME _${name} PREFIX "" SUFFIX .lib.so LIBRARY_OUTPUT_DIRECTORY ${package})
  target_compile_options(python_${name} PRIVATE -O1)
  target_link_libraries(python_${name} PRIVATE cmcrt_python ${ARGN})
  if(NOT APPLE AND NOT CMCRT_SANITIZE)
    target_link_options(python_${name} PRIVATE -Wl,--as-needed,--exclude-libs,ALL,-z,defs)
  endif()
  add_dependencies(python_package python_${name})
endfunction()

cmcrt_python_library(local)
if(CMCRT_SERVICE)
  cmcrt_python_library(service cmcrt_store)
endif()
