pkg_check_modules(GRPC REQUIRED IMPORTED_TARGET GLOBAL grpc++ protobuf)
find_program(PROTOC protoc REQUIRED)
find_program(GRPC_CPP_PLUGIN grpc_cpp_plugin REQUIRED)

set(generated "")
foreach(name v1/plan v1/jobs v1/work store/v1/state)
  list(APPEND definitions cmcrt/${name}.proto)
  list(APPEND generated cmcrt/${name}.pb.cc cmcrt/${name}.pb.h)
  # Generated messages use the same private names, so they cannot share a translation unit.
  set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/cmcrt/${name}.pb.cc
                              PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endforeach()
foreach(name v1/jobs v1/work)
  list(APPEND generated cmcrt/${name}.grpc.pb.cc cmcrt/${name}.grpc.pb.h)
endforeach()
list(TRANSFORM generated PREPEND ${CMAKE_CURRENT_BINARY_DIR}/)
add_custom_command(
  OUTPUT ${generated}
  COMMAND ${PROTOC} -I. --cpp_out=${CMAKE_CURRENT_BINARY_DIR} --grpc_out=${CMAKE_CURRENT_BINARY_DIR}
          --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN} ${definitions}
  DEPENDS ${definitions}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  VERBATIM)

# cmcrt_glue_library(NAME FOLDERS...): code that includes gRPC or protobuf. Those headers take
# longer to compile than the code does, so it is one translation unit, lightly optimised.
function(cmcrt_glue_library name)
  cmcrt_library(${name} ${ARGN})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(${name} PRIVATE -O1)
  target_compile_definitions(${name} PRIVATE CMCRT_VERSION="${PROJECT_VERSION}")
endfunction()

cmcrt_glue_library(cmcrt_proto)
target_sources(cmcrt_proto PRIVATE ${generated})
target_compile_options(cmcrt_proto PRIVATE -w)
target_include_directories(cmcrt_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(cmcrt_proto PUBLIC PkgConfig::GRPC)
