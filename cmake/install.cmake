# `cmake --install`, and a .deb by `cpack`.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

foreach(program lsys_cli lsys_view lsys_serve lsys_mpi)
  if(TARGET ${program})
    install(TARGETS ${program})
  endif()
endforeach()
install(TARGETS lsys EXPORT lsys INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY data_in/ DESTINATION ${CMAKE_INSTALL_DATADIR}/lsys/systems)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md LICENSE TYPE DOC)
install(FILES packaging/lsys.bash RENAME lsys
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/lsys)
install(EXPORT lsys NAMESPACE lsys:: FILE lsys-config.cmake DESTINATION ${package_folder})
write_basic_package_version_file(lsys-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/lsys-config-version.cmake DESTINATION ${package_folder})

add_custom_command(OUTPUT lsys.1 DEPENDS lsys_cli packaging/man_page.cmake
                   COMMAND ${CMAKE_COMMAND} -DLSYS=$<TARGET_FILE:lsys_cli> -DOUTPUT=lsys.1
                           -DVERSION=${PROJECT_VERSION}
                           -P ${PROJECT_SOURCE_DIR}/packaging/man_page.cmake)
add_custom_target(lsys_man_page ALL DEPENDS lsys.1)
install(FILES ${PROJECT_BINARY_DIR}/lsys.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The lsys authors")
set(CPACK_PACKAGE_DESCRIPTION "Expands L-systems on all cores or on a GPU, and draws them at any depth.")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libgl1, libegl1, fonts-dejavu-core, ffmpeg")
include(CPack)
