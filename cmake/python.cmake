find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# The target lsys_python: the module, which sees only the public API of `library`.
function(lsys_add_python_module library)
  nanobind_add_module(lsys_python NB_STATIC NB_SUPPRESS_WARNINGS src/python/module.cpp)
  target_link_libraries(lsys_python PRIVATE ${library})
  target_compile_options(lsys_python PRIVATE ${lsys_host_flags})
  set_target_properties(lsys_python PROPERTIES OUTPUT_NAME _core)
endfunction()
