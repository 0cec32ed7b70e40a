# `cmake --install`, and the target `package`, which makes a .deb of the same files.
set(man_page ${PROJECT_BINARY_DIR}/cmcrt.1)
add_custom_command(
  OUTPUT ${man_page}
  COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:cmcrt> -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=${man_page} -P ${CMAKE_CURRENT_SOURCE_DIR}/package/man_page.cmake
  DEPENDS cmcrt package/man_page.cmake package/cmcrt.1.in
  VERBATIM)
add_custom_target(man_page ALL DEPENDS ${man_page})
add_custom_target(installed_files DEPENDS cmcrt cmcrt_shared man_page)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(cmcrtConfigVersion.cmake COMPATIBILITY SameMajorVersion)
set(cmake_package ${CMAKE_INSTALL_LIBDIR}/cmake/cmcrt)
install(TARGETS cmcrt_shared EXPORT cmcrtTargets)
install(EXPORT cmcrtTargets NAMESPACE cmcrt:: DESTINATION ${cmake_package})
install(FILES package/cmcrtConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/cmcrtConfigVersion.cmake
        DESTINATION ${cmake_package})
install(DIRECTORY ../include/cmcrt TYPE INCLUDE)

set(data ${CMAKE_INSTALL_DATADIR}/cmcrt)
install(TARGETS cmcrt)
install(DIRECTORY ../examples/library DESTINATION ${data}/examples)
install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ../LICENSE RENAME copyright TYPE DOC)
install(FILES ../README.md ../CHANGELOG.md TYPE DOC)
install(DIRECTORY ../docs TYPE DOC)
if(CMCRT_SERVICE)
  install(TARGETS cmcrt-service DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/cmcrt)
  install(DIRECTORY ../proto/cmcrt/v1 DESTINATION ${data}/proto/cmcrt)
  install(FILES ../examples/client.py DESTINATION ${data}/examples)
  install(DIRECTORY kubernetes slurm systemd-tls DESTINATION ${data}/deploy)
  install(PROGRAMS make-credentials DESTINATION ${data}/deploy)
  install(DIRECTORY systemd/ DESTINATION lib/systemd/system)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The cmcrt authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "elliptic curves by the CM method, on one machine or many")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Builds an elliptic curve over a prime field with complex multiplication by a
given discriminant, and verifies its order.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS libgmp-dev)  # To compile against the library.
set(CPACK_STRIP_FILES ON)
include(CPack)
