include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/fenceline)
# The static build exists to be copied to a board; its library would need every room installed beside it.
if(NOT FENCELINE_STATIC)
  install(TARGETS fenceline EXPORT fenceline)
  if(TARGET fenceline_simulated)
    install(TARGETS fenceline_simulated EXPORT fenceline DESTINATION lib/fenceline)
  endif()
  install(DIRECTORY include/fenceline TYPE INCLUDE)
  install(EXPORT fenceline NAMESPACE fenceline:: FILE fenceline-config.cmake DESTINATION ${package_folder})
  write_basic_package_version_file(fenceline-config-version.cmake COMPATIBILITY AnyNewerVersion)
  install(FILES ${PROJECT_BINARY_DIR}/fenceline-config-version.cmake DESTINATION ${package_folder})
endif()

if(FENCELINE_PROGRAM)
  install(TARGETS fenceline_main)
  # The program looks in lib/fenceline beside its own folder, whatever the system calls its library folder.
  if(NOT FENCELINE_STATIC)
    install(TARGETS fenceline-server DESTINATION lib/fenceline)
  endif()
  if(TARGET fenceline_catalogue)
    install(TARGETS fenceline_catalogue DESTINATION lib/fenceline)
  endif()
  if(TARGET fenceline_simulated)
    install(TARGETS fenceline-simulator DESTINATION lib/fenceline)
  endif()
  # A program for another processor cannot write them here.
  if(NOT CMAKE_CROSSCOMPILING)
    set(made ${PROJECT_BINARY_DIR}/shell)
    file(MAKE_DIRECTORY ${made})
    add_custom_command(OUTPUT ${made}/fenceline.1 ${made}/fenceline ${made}/_fenceline DEPENDS fenceline_main
                       COMMAND fenceline_main --generate man > ${made}/fenceline.1
                       COMMAND fenceline_main --generate bash > ${made}/fenceline
                       COMMAND fenceline_main --generate zsh > ${made}/_fenceline)
    add_custom_target(fenceline_shell_files ALL DEPENDS ${made}/fenceline.1)
    # Debian's zsh looks in one folder under /usr, and in another under /usr/local.
    install(FILES ${made}/_fenceline DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
    install(FILES ${made}/_fenceline DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
    install(FILES ${made}/fenceline DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
    install(FILES ${made}/fenceline.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  endif()
  install(FILES README.md TYPE DOC)
  install(DIRECTORY docs examples TYPE DOC)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The fenceline project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The catalogue needs no compiler, but a user's own files do.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++ | clang")
include(CPack)
