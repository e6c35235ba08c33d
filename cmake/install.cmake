include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/fenceline)
# The static build exists to be copied to a board; its library would need every layer installed beside it.
if(NOT FENCELINE_STATIC)
  install(TARGETS fenceline EXPORT fenceline)
  install(DIRECTORY include/fenceline TYPE INCLUDE)
  install(EXPORT fenceline NAMESPACE fenceline:: FILE fenceline-config.cmake DESTINATION ${package_folder})
  write_basic_package_version_file(fenceline-config-version.cmake COMPATIBILITY AnyNewerVersion)
  install(FILES ${PROJECT_BINARY_DIR}/fenceline-config-version.cmake DESTINATION ${package_folder})
endif()

if(FENCELINE_PROGRAM)
  install(TARGETS fenceline_main)
  # The program looks in lib/fenceline beside its own folder, whatever the system calls its library folder.
  if(TARGET fenceline_transport_module)
    install(TARGETS fenceline_transport_module DESTINATION ${CMAKE_INSTALL_BINDIR}/../lib/fenceline)
  endif()
  install(FILES packaging/fenceline.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES packaging/fenceline.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME fenceline)
  install(FILES README.md TYPE DOC)
  install(DIRECTORY docs TYPE DOC)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The fenceline project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The catalogue needs no compiler, but a user's own files do.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++ | clang")
include(CPack)
