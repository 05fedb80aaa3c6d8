find_package(GTest REQUIRED)
include(GoogleTest)

# Objects, since virtual_gpu/ links them again.
add_library(lsys_test_cases OBJECT)
lsys_add_sources(lsys_test_cases tests */*.cpp kernels/*/*.cpp
                 EXCEPT "/tests/(release|oracle|viewer|virtual_gpu)/[^/]*$|single_threaded_mpi" OPTIMISE ${lsys_per_job})
lsys_add_sources(lsys_test_cases oracle oracle/*.cpp OPTIMISE -O2)
lsys_share_headers(lsys_test_cases)
target_include_directories(lsys_test_cases PRIVATE .)
target_link_libraries(lsys_test_cases PUBLIC lsys_core lsys_internal GTest::gmock GTest::gtest_main)

add_executable(lsys_tests)
target_link_libraries(lsys_tests PRIVATE lsys_test_cases)
gtest_discover_tests(lsys_tests NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)

if(TARGET lsys_viewer)
  lsys_add_sources(lsys_tests viewer_tests viewer/*.cpp OPTIMISE -O0)
  target_include_directories(lsys_tests PRIVATE .)
  target_link_libraries(lsys_tests PRIVATE lsys_viewer)
endif()

if(TARGET lsys_mpi)
  add_library(single_threaded_mpi MODULE batch/single_threaded_mpi.cpp)
  target_link_libraries(single_threaded_mpi PRIVATE MPI::MPI_CXX)
endif()

# It sees only what a user's program does.
add_executable(lsys_release_tests release/api_test.cpp release/later_api_test.cpp)
target_link_libraries(lsys_release_tests PRIVATE lsys::lsys GTest::gmock GTest::gtest_main)
target_compile_options(lsys_release_tests PRIVATE -O0 ${lsys_host_flags})
gtest_discover_tests(lsys_release_tests DISCOVERY_TIMEOUT 60)

if(LSYS_HAS_CUDA)
  add_test(NAME DeviceSpan.AHostReadDoesNotCompile
           COMMAND ${CMAKE_CUDA_COMPILER} -std=c++20 -I${PROJECT_SOURCE_DIR} -c -o /dev/null
                   ${CMAKE_CURRENT_SOURCE_DIR}/kernels/base/host_read_must_not_compile.cu)
  set_tests_properties(DeviceSpan.AHostReadDoesNotCompile PROPERTIES
                       PASS_REGULAR_EXPRESSION "calling a __device__ function")
endif()

# The program is tested from outside in Python, which has independent readers for each format.
# Debian's packages install for its own interpreter, which need not be the first on PATH.
find_program(LSYS_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB_RECURSE program_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
if(NOT LSYS_VIRTUAL_GPU)
  list(FILTER program_tests EXCLUDE REGEX "^virtual_gpu/")
endif()
foreach(script IN LISTS program_tests)
  add_test(NAME ${script} COMMAND ${LSYS_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${script}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${script} PROPERTIES TIMEOUT 900 COST 10  # The slowest start first.
                       ENVIRONMENT LSYS=$<TARGET_FILE:lsys_cli>
                       SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in")
  if(script MATCHES "^outside/")  # They read other people's files, and skip without them.
    set_tests_properties(${script} PROPERTIES LABELS outside)
  endif()
endforeach()
