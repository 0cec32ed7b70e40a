# Each *_test.py here is one test for ctest. They need Debian's Python, which has its gRPC packages.
find_program(SYSTEM_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS *_test.py)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME service/${name}
           COMMAND ${SYSTEM_PYTHON} -B -m pytest -q -p no:cacheprovider ${script})
  set_tests_properties(service/${name} PROPERTIES TIMEOUT 7200 ENVIRONMENT
    "CMCRT_PROGRAM=$<TARGET_FILE:cmcrt>;TSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/tsan.supp")
endforeach()
