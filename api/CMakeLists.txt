find_package(nlohmann_json REQUIRED)
find_package(OpenSSL 3 REQUIRED)  # Its headers only: the library is loaded when PEM is asked for.

# Nothing here is hot, and -O1 compiles sooner.
cmcrt_library(cmcrt_api .)
target_compile_options(cmcrt_api PRIVATE -O1)
target_link_libraries(cmcrt_api PUBLIC cmcrt_coordinator cmcrt_worker cmcrt_analysis cmcrt_padic)

cmcrt_library(cmcrt_formats files formats)
target_compile_options(cmcrt_formats PRIVATE -O1)
target_include_directories(cmcrt_formats SYSTEM PRIVATE ${OPENSSL_INCLUDE_DIR})
get_filename_component(crypto_folder ${OPENSSL_CRYPTO_LIBRARY} DIRECTORY)
set_property(SOURCE formats/curve_pem.cpp PROPERTY COMPILE_DEFINITIONS CMCRT_CRYPTO_FOLDER="${crypto_folder}")
target_link_libraries(cmcrt_formats PUBLIC cmcrt_api
  PRIVATE cmcrt_fmt nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})

# The installed library. It exports only what include/cmcrt declares.
add_library(cmcrt_shared SHARED $<FILTER:$<TARGET_OBJECTS:cmcrt_api>,INCLUDE,library|process_limits>)
set_target_properties(cmcrt_shared PROPERTIES OUTPUT_NAME cmcrt EXPORT_NAME cmcrt
  LINKER_LANGUAGE CXX VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})  # Each release may add to the structures.
target_compile_features(cmcrt_shared INTERFACE cxx_std_20)
target_compile_options(cmcrt_shared INTERFACE ${library_flags})
target_link_options(cmcrt_shared INTERFACE ${library_flags})
target_include_directories(cmcrt_shared INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(cmcrt_shared PRIVATE cmcrt_api INTERFACE $<INSTALL_INTERFACE:cmcrt::gmpxx>)
