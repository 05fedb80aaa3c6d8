# The Python module, and the component "wheel", which scikit-build-core installs into lsys_engine/.
# That wheel uses the libraries of the machine that built it. scripts/wheel goes on to bundle them.
include(cmake/python.cmake)
lsys_add_python_module(lsys::lsys)
set_target_properties(lsys_python PROPERTIES INSTALL_RPATH "$ORIGIN/lib")

foreach(entry "lsys_python;." "lsys;lib" "lsys_cli;bin" "lsys_view;bin" "lsys_serve;bin")
  list(POP_FRONT entry target folder)
  if(TARGET ${target})
    set_target_properties(${target} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS ${target} RUNTIME DESTINATION ${folder} COMPONENT wheel
            LIBRARY DESTINATION ${folder} COMPONENT wheel NAMELINK_SKIP)
  endif()
endforeach()
install(PROGRAMS src/python/lsys DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT wheel)
