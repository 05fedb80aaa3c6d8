# The Python module, and the component "wheel", which scikit-build-core installs into lsys_engine/.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# It sees only the public API.
nanobind_add_module(lsys_python NB_STATIC NB_SUPPRESS_WARNINGS src/python/module.cpp)
target_link_libraries(lsys_python PRIVATE lsys::lsys)
target_compile_options(lsys_python PRIVATE ${lsys_host_flags})
set_target_properties(lsys_python PROPERTIES OUTPUT_NAME _core)

set(binaries "")
function(lsys_put_in_wheel target folder way_to_libraries)
  if(NOT TARGET ${target})
    return()
  endif()
  # Unlike a RUNPATH, an RPATH also serves the libraries that those libraries need.
  set_target_properties(${target} PROPERTIES INSTALL_RPATH "$ORIGIN/${way_to_libraries}")
  target_link_options(${target} PRIVATE LINKER:--disable-new-dtags)
  install(TARGETS ${target} RUNTIME DESTINATION ${folder} COMPONENT wheel
          LIBRARY DESTINATION ${folder} COMPONENT wheel NAMELINK_SKIP)
  set(binaries ${binaries} $<TARGET_FILE:${target}> PARENT_SCOPE)
endfunction()
lsys_put_in_wheel(lsys_python . lib)
lsys_put_in_wheel(lsys lib .)
lsys_put_in_wheel(lsys_cli bin ../lib)
lsys_put_in_wheel(lsys_view bin ../lib)
install(PROGRAMS src/python/lsys DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT wheel)

# The notices of what is compiled in. Those of the shared libraries are found as they are bundled.
set(packages libcli11-dev libglu1-mesa-dev libhwy-dev nlohmann-json3-dev)
if(TARGET lsys_view)
  list(APPEND packages libimgui-dev python3-glad)
endif()
if(LSYS_HAS_CUDA)
  set(toolkit ${CUDAToolkit_BIN_DIR}/..)
  file(GLOB notices ${toolkit}/EULA.txt ${toolkit}/*/nvidia_cuda_runtime*/licenses/*
       /usr/share/doc/cuda-cudart-dev-*/copyright /usr/share/doc/nvidia-cuda-dev/copyright)
  install(FILES ${notices} DESTINATION licenses/cuda COMPONENT wheel)
  file(GLOB notices ${toolkit}/*/nvidia_cuda_cccl*/licenses/* /usr/share/doc/cuda-cccl-*/copyright)
  install(FILES ${notices} DESTINATION licenses/cccl COMPONENT wheel)
else()
  list(APPEND packages libthrust-dev)
endif()
file(GLOB notices ${nanobind_DIR}/../../nanobind-*.dist-info/licenses/*)
install(FILES ${notices} DESTINATION licenses/nanobind COMPONENT wheel)
# It holds robin-map, whose notice heads its source.
install(FILES ${nanobind_DIR}/../ext/robin_map/include/tsl/robin_set.h DESTINATION licenses/robin-map
        COMPONENT wheel OPTIONAL)

install(CODE "set(binaries \"${binaries}\")
              set(packages \"${packages}\")
              include(\"${PROJECT_SOURCE_DIR}/packaging/bundle_libraries.cmake\")" COMPONENT wheel)
