# The Python module, and the component "wheel", which scikit-build-core installs into lsys_engine/.
# That wheel uses the libraries of the machine that built it. scripts/wheel goes on to bundle them.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# It sees only the public API.
nanobind_add_module(lsys_python NB_STATIC NB_SUPPRESS_WARNINGS src/python/module.cpp)
target_link_libraries(lsys_python PRIVATE lsys::lsys)
target_compile_options(lsys_python PRIVATE ${lsys_host_flags})
set_target_properties(lsys_python PROPERTIES OUTPUT_NAME _core INSTALL_RPATH "$ORIGIN/lib")

foreach(entry "lsys_python;." "lsys;lib" "lsys_cli;bin" "lsys_view;bin")
  list(POP_FRONT entry target folder)
  if(TARGET ${target})
    set_target_properties(${target} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS ${target} RUNTIME DESTINATION ${folder} COMPONENT wheel
            LIBRARY DESTINATION ${folder} COMPONENT wheel NAMELINK_SKIP)
  endif()
endforeach()
install(PROGRAMS src/python/lsys DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT wheel)
