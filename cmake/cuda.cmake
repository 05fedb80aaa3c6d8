# Decides whether the CUDA back end is built, and sets LSYS_HAS_CUDA.
include(CheckLanguage)
include(cmake/architectures.cmake)

# Sets `output` to why nvcc cannot build the passes, or to nothing. Enabling the language with a
# compiler that does not work would end the configuration, so this comes first.
function(lsys_find_cuda_obstacle output)
  set(host "")
  if(CMAKE_CUDA_HOST_COMPILER)
    set(host -ccbin ${CMAKE_CUDA_HOST_COMPILER})
  elseif(DEFINED ENV{CUDAHOSTCXX})
    set(host -ccbin $ENV{CUDAHOSTCXX})
  endif()
  separate_arguments(flags NATIVE_COMMAND "$ENV{CUDAFLAGS} ${CMAKE_CUDA_FLAGS}")
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} ${host} ${flags} -std=c++20 -arch=sm_75 --expt-relaxed-constexpr
                          -I${PROJECT_SOURCE_DIR} -c ${PROJECT_SOURCE_DIR}/cmake/cuda_probe.cu
                          -o ${PROJECT_BINARY_DIR}/cuda_probe.o
                  RESULT_VARIABLE status OUTPUT_VARIABLE said ERROR_VARIABLE said)
  set(${output} "" PARENT_SCOPE)
  if(NOT status EQUAL 0)
    string(REGEX MATCH "[^\n]*(error|fatal)[^\n]*" cause "${said}")
    set(${output} "${CMAKE_CUDA_COMPILER} cannot compile a kernel (${status}). ${cause}" PARENT_SCOPE)
  endif()
endfunction()

set(LSYS_HAS_CUDA OFF)
if(NOT LSYS_CUDA)
  return()
endif()

check_language(CUDA)
set(obstacle "")
if(NOT CMAKE_CUDA_COMPILER)
  set(obstacle "no nvcc that works was found")
elseif(NOT LSYS_PROBED_NVCC STREQUAL CMAKE_CUDA_COMPILER)
  lsys_find_cuda_obstacle(obstacle)
endif()
if(obstacle AND LSYS_CUDA STREQUAL "AUTO")
  message(STATUS "lsys: going on without CUDA, since ${obstacle}")
  return()
elseif(obstacle)
  message(FATAL_ERROR "LSYS_CUDA is on, but ${obstacle}")
endif()
set(LSYS_PROBED_NVCC ${CMAKE_CUDA_COMPILER} CACHE INTERNAL "")

if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
  lsys_choose_architectures()
endif()
enable_language(CUDA)
find_package(CUDAToolkit REQUIRED)
set(LSYS_HAS_CUDA ON)
if(NOT CMAKE_CUDA20_STANDARD_COMPILE_OPTION)  # Debian 12's CMake predates nvcc's C++20.
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20 CACHE INTERNAL "")
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20 CACHE INTERNAL "")
  list(APPEND CMAKE_CUDA_COMPILE_FEATURES cuda_std_20)
endif()
