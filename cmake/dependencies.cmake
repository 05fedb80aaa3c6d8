# Finds the libraries, and decides whether the CUDA back end is built.

function(lsys_missing what)
  message(FATAL_ERROR "${what} was not found. scripts/install-packages installs what lsys needs.")
endfunction()

function(lsys_need_version what found least)
  if(found AND found VERSION_LESS least)
    message(FATAL_ERROR "lsys needs ${what} ${least} or later, and this is ${found}. "
                        "Debian 12 and Ubuntu 24.04 are new enough.")
  endif()
endfunction()

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  lsys_need_version(GCC "${CMAKE_CXX_COMPILER_VERSION}" 12)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  lsys_need_version(Clang "${CMAKE_CXX_COMPILER_VERSION}" 14)
endif()

find_package(Threads REQUIRED)
# The least versions are the oldest that lsys has been built with.
foreach(wanted "TBB;2021" "hwy;1.0" "fmt;9" "nlohmann_json;3.11" "CLI11;2.1" "ZLIB;1.2" "PkgConfig;0"
         "meshoptimizer;0.18")
  list(POP_FRONT wanted package least)
  find_package(${package} QUIET)
  if(NOT ${package}_FOUND)
    lsys_missing("${package} ${least} or later")
  endif()
  lsys_need_version(${package} "${${package}_VERSION}" ${least})
endforeach()
foreach(wanted "gmpxx;6" "mpfr;4" "libutf8proc;2" "stb;0" "tinygltf;2.7" "tinyobjloader;2")
  list(POP_FRONT wanted module least)
  pkg_check_modules(${module} QUIET IMPORTED_TARGET ${module})
  if(NOT ${module}_FOUND)
    lsys_missing(${module})
  endif()
  lsys_need_version(${module} "${${module}_VERSION}" ${least})
endforeach()

# Only its tessellator. Where that is static, a program without a window needs no OpenGL.
find_library(LSYS_GLU NAMES libGLU.a GLU)
if(NOT LSYS_GLU)
  lsys_missing(libGLU)
endif()

# glibc has iconv, but where GNU libiconv is installed, as by conda, its header comes first.
find_library(LSYS_ICONV iconv)
if(NOT LSYS_ICONV)
  set(LSYS_ICONV "")
endif()

include(cmake/cuda.cmake)
message(STATUS "lsys: CUDA back end ${LSYS_HAS_CUDA}")

# The host back ends use the toolkit's Thrust where there is one, and else the system's.
if(LSYS_HAS_CUDA)
  find_path(LSYS_THRUST_DIR thrust/version.h NO_CACHE
            HINTS ${CUDAToolkit_INCLUDE_DIRS} PATH_SUFFIXES cccl)
else()
  find_path(LSYS_THRUST_DIR thrust/version.h NO_CACHE PATH_SUFFIXES cccl)
endif()
if(NOT LSYS_THRUST_DIR)
  lsys_missing(Thrust)
endif()
