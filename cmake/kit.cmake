# The target lsys_kit: what scripts/gpu-kit packs, in kit/. The programs are linked again, against one
# shared copy of the engine, so that they fit the kit. That uses the shared CUDA runtime, whose file
# the virtual GPU can replace.
include(cmake/python.cmake)
find_package(benchmark REQUIRED)
find_package(GTest REQUIRED)
set(kit ${PROJECT_BINARY_DIR}/kit)

function(lsys_add_kit_library target original)
  add_library(${target} SHARED $<TARGET_OBJECTS:${original}>)
  set_target_properties(${target} PROPERTIES LINKER_LANGUAGE CXX LSYS_NAMES_ITS_RUNTIME ON
                        LIBRARY_OUTPUT_DIRECTORY ${kit}/lib)
  target_link_libraries(${target} PRIVATE ${original} ${ARGN})
endfunction()

lsys_add_kit_library(lsys_kit_core lsys_core CUDA::cudart)
target_include_directories(lsys_kit_core INTERFACE include)
lsys_add_kit_library(lsys_kit_glad lsys_glad)

lsys_add_python_module(lsys_kit_core)
set_target_properties(lsys_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${kit}/python/lsys_engine)
add_custom_target(lsys_kit DEPENDS lsys_python)

foreach(program lsys_cli lsys_view lsys_aims lsys_viewer_bench lsys_tests)
  # The shared libraries come first, so the static ones give nothing that those have.
  lsys_link_again(${program}_kit ${program} ${kit}/bin -Wl,--no-as-needed lsys_kit_core lsys_kit_glad
                  CUDA::cudart -Wl,--as-needed)
  add_dependencies(lsys_kit ${program}_kit)
endforeach()

if(LSYS_VIRTUAL_GPU)
  set(runtime libcudart.so.${CUDAToolkit_VERSION_MAJOR})
  file(CONFIGURE OUTPUT runtime.map CONTENT "${runtime} { global: *; };")
  add_library(lsys_virtual_runtime SHARED $<TARGET_OBJECTS:lsys_virtual_interop>)
  set_target_properties(lsys_virtual_runtime PROPERTIES PREFIX "" SUFFIX "" OUTPUT_NAME ${runtime}
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/virtual-gpu)
  target_link_libraries(lsys_virtual_runtime PRIVATE lsys_virtual_gpu lsys_kit_glad)
  target_link_options(lsys_virtual_runtime PRIVATE LINKER:--version-script=${PROJECT_BINARY_DIR}/runtime.map)
  add_dependencies(lsys_kit lsys_virtual_runtime)
endif()
