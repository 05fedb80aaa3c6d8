# Test equipment: nothing here is installed. See docs/virtual-gpu.md.
if(NOT LSYS_HAS_CUDA)
  message(FATAL_ERROR "LSYS_VIRTUAL_GPU runs what nvcc makes, so it needs the CUDA toolkit.")
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/virtual-gpu)
include_directories(..)

add_library(lsys_virtual_gpu OBJECT)
lsys_add_sources(lsys_virtual_gpu virtual_gpu device/*.cpp EXCEPT interop_api OPTIMISE -O2)
# It runs where it is built, and a warp's lanes suit the widest vectors.
lsys_add_sources(lsys_virtual_gpu interpreter interpreter/*.cpp OPTIMISE -O3 -march=native)
target_link_libraries(lsys_virtual_gpu PUBLIC lsys_internal)
# lsys looks the driver's calls up by name.
target_link_options(lsys_virtual_gpu INTERFACE LINKER:--export-dynamic-symbol=cuCtx*)

function(lsys_on_virtual_gpu target name)
  add_executable(${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} LSYS_NAMES_ITS_RUNTIME ON)
  target_link_libraries(${target} PRIVATE lsys_virtual_gpu ${ARGN})
endfunction()

if(TARGET lsys_viewer)
  add_library(lsys_virtual_interop OBJECT device/interop_api.cpp)
  target_link_libraries(lsys_virtual_interop PUBLIC lsys_viewer)
  set(extras_of_lsys_view lsys_virtual_interop)
endif()
foreach(program lsys_cli lsys_view lsys_serve lsys_mpi)
  if(TARGET ${program})
    lsys_link_again(${program}_virtual ${program} ${CMAKE_RUNTIME_OUTPUT_DIRECTORY} lsys_virtual_gpu
                    ${extras_of_${program}})
  endif()
endforeach()

# Preloaded, it takes the place of liblsys for the Python module, and offers the runtime's calls too.
add_library(lsys_shared_virtual SHARED $<TARGET_OBJECTS:lsys_core>)
set_target_properties(lsys_shared_virtual PROPERTIES OUTPUT_NAME lsys VERSION ${PROJECT_VERSION} LINKER_LANGUAGE CXX
                      LIBRARY_OUTPUT_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY} LSYS_NAMES_ITS_RUNTIME ON)
target_link_libraries(lsys_shared_virtual PRIVATE lsys_virtual_gpu lsys_core)

if(NOT LSYS_TESTS)
  return()
endif()
find_package(GTest REQUIRED)
include(GoogleTest)

lsys_on_virtual_gpu(lsys_tests_virtual lsys_tests lsys_test_cases)
gtest_discover_tests(lsys_tests_virtual TEST_PREFIX virtual. TEST_FILTER */cuda NO_PRETTY_VALUES
                     DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)

lsys_on_virtual_gpu(lsys_virtual_gpu_tests own_tests lsys_core GTest::gmock GTest::gtest_main)
target_sources(lsys_virtual_gpu_tests PRIVATE sample_kernels.cu device_test.cpp results_test.cpp)
gtest_discover_tests(lsys_virtual_gpu_tests DISCOVERY_TIMEOUT 60)

if(TARGET lsys_viewer)
  lsys_on_virtual_gpu(lsys_window_tests window_tests lsys_virtual_interop GTest::gmock GTest::gtest_main)
  target_sources(lsys_window_tests PRIVATE interop_test.cpp frames_test.cpp)
  add_test(NAME virtual_gpu/window_tests
           COMMAND xvfb-run -a -s "-screen 0 1400x900x24 -noreset" $<TARGET_FILE:lsys_window_tests>)
  set_tests_properties(virtual_gpu/window_tests PROPERTIES TIMEOUT 900 COST 10)
endif()
