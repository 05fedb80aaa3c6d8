cmake_minimum_required(VERSION 3.22)
project(lsys VERSION 0.4.0 LANGUAGES C CXX DESCRIPTION "A fast L-system expander and renderer")

set(LSYS_CUDA AUTO CACHE STRING "Build the CUDA back end: AUTO, ON or OFF")
set(LSYS_VIEWER AUTO CACHE STRING "Build the viewer: AUTO, ON or OFF")
set(LSYS_SERVER AUTO CACHE STRING "Build the viewer for a browser: AUTO, ON or OFF")
set(LSYS_MPI AUTO CACHE STRING "Build lsys-mpi: AUTO, ON or OFF")
set(LSYS_UNITY TARGET CACHE STRING "Compile at once a group of stages (TARGET), a folder (ON) or a file (OFF)")
option(LSYS_EVERY_CARD "Build machine code for each family of cards, for other machines" OFF)
option(LSYS_TESTS "Build the tests" OFF)
option(LSYS_BENCHMARKS "Build the benchmarks" OFF)
option(LSYS_VIRTUAL_GPU "Also build the programs and tests against the virtual GPU" OFF)
option(LSYS_KIT "Also build what scripts/gpu-kit packs" OFF)
option(LSYS_WERROR "Treat warnings, and register spills in CUDA passes, as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CUDA_STANDARD 20)
set(CMAKE_CUDA_RUNTIME_LIBRARY None)  # lsys_core names it.
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)  # One static library need not wait for another.
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(cmake/dependencies.cmake)
include(cmake/embed.cmake)

# What all of the project's own code is compiled with.
add_library(lsys_internal INTERFACE)
target_include_directories(lsys_internal INTERFACE . src include)
target_link_libraries(lsys_internal INTERFACE fmt::fmt PkgConfig::gmpxx PkgConfig::mpfr Threads::Threads)
target_compile_definitions(lsys_internal INTERFACE LSYS_VERSION="${PROJECT_VERSION}")
# No fused multiply-add, so that every processor rounds alike. The rest let the optimiser work.
set(lsys_host_flags -Wall -Wextra -Wpedantic -ffp-contract=off -fno-math-errno -fno-trapping-math
                    -fno-semantic-interposition -fPIC)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  list(APPEND lsys_host_flags -Wno-restrict -Wno-stringop-overflow -Wno-array-bounds)  # They misfire inside std::string.
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  list(APPEND lsys_host_flags -Wno-bitwise-instead-of-logical)  # The passes use & to spare a branch.
endif()
set(lsys_cuda_flags --expt-relaxed-constexpr -Xcompiler=-Wall,-Wextra,-fPIC)
# Without a stated minimum of blocks, ptxas spills Thrust's registers to reach an occupancy of its own
# choice. Early versions of CUDA 12 reject the flag.
if(CMAKE_CUDA_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  list(APPEND lsys_cuda_flags -Xptxas=--minnctapersm=1)
endif()
# The device rounds as the host does, and Thrust need not carry a profiler's hooks.
list(APPEND lsys_cuda_flags --fmad=false -DNVTX_DISABLE)
if(LSYS_VIRTUAL_GPU OR LSYS_KIT)
  list(APPEND lsys_cuda_flags --no-compress)  # The virtual GPU reads the PTX in the object files.
endif()
if(LSYS_WERROR)
  list(APPEND lsys_host_flags -Werror)
  list(APPEND lsys_cuda_flags -Werror=all-warnings -Xptxas=--warn-on-spills,--warning-as-error)
endif()
target_compile_options(lsys_internal INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:${lsys_host_flags}>" "$<$<COMPILE_LANGUAGE:CUDA>:${lsys_cuda_flags}>")

include(cmake/quick_build.cmake)

file(GLOB bundled_textures CONFIGURE_DEPENDS data_in/textures/*)
lsys_embed(${PROJECT_BINARY_DIR}/bundled_textures.cpp bundled_textures ${bundled_textures})
file(GLOB bundled_systems CONFIGURE_DEPENDS data_in/*.*)
lsys_embed(${PROJECT_BINARY_DIR}/bundled_files.cpp bundled_files ${bundled_systems})

add_library(lsys_core STATIC)
if(LSYS_HAS_CUDA)
  lsys_add_sources(lsys_core cuda src/backends/cuda/*.cu src/backends/cuda/*.cpp APART)
  lsys_name_architectures(src/backends/cuda/status.cpp)
  target_compile_definitions(lsys_core PRIVATE LSYS_HAS_CUDA)
  target_include_directories(lsys_internal SYSTEM INTERFACE ${CUDAToolkit_INCLUDE_DIRS})
  # Static, so that one binary starts with or without a driver. The virtual GPU and the kit name another.
  target_link_libraries(lsys_core PRIVATE
                        $<$<NOT:$<BOOL:$<TARGET_PROPERTY:LSYS_NAMES_ITS_RUNTIME>>>:CUDA::cudart_static>)
endif()
lsys_add_sources(lsys_core engine src/backends/*.cpp src/word/*.cpp src/graph/*.cpp src/geometry/*.cpp
                 src/geometry/*/*.cpp src/graph/*/*.cpp src/scene/*.cpp src/scene/*/*.cpp
                 src/picture/*.cpp src/picture/*/*.cpp src/export/*.cpp src/export/*/*.cpp src/export/*/*/*.cpp
                 OPTIMISE ${lsys_per_segment})
lsys_add_sources(lsys_core jobs src/grammar/*.cpp src/plan/*.cpp src/job/*.cpp src/batch/*.cpp src/request/*.cpp
                 src/film/*.cpp src/diagnostics/*.cpp ${PROJECT_BINARY_DIR}/bundled_files.cpp OPTIMISE ${lsys_per_job})
lsys_add_sources(lsys_core readers src/readers/*.cpp src/readers/*/*.cpp ${PROJECT_BINARY_DIR}/bundled_textures.cpp
  OPTIMISE ${lsys_per_job})
lsys_add_sources(lsys_core shapes src/grammar/shapes/*.cpp OPTIMISE ${lsys_per_segment})
lsys_add_sources(lsys_core cpu kernels/*/*.cpp src/backends/cpu/*.cpp APART)
lsys_add_sources(lsys_core emulated src/backends/emulated/*.cpp APART OPTIMISE -O1)
lsys_share_headers(lsys_core)
# On ARM64, GCC crashes on the SVE intrinsics if they follow a precompiled header.
set_source_files_properties(kernels/base/simd.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
target_include_directories(lsys_core SYSTEM PRIVATE ${LSYS_THRUST_DIR})
target_link_libraries(lsys_core PRIVATE lsys_internal TBB::tbb hwy::hwy nlohmann_json::nlohmann_json
                      PkgConfig::libutf8proc PkgConfig::stb PkgConfig::tinygltf PkgConfig::tinyobjloader meshoptimizer::meshoptimizer
  ZLIB::ZLIB ${LSYS_GLU} ${LSYS_ICONV} ${CMAKE_DL_LIBS})

# What other projects link. It is shared, so that they need none of its dependencies' headers.
add_library(lsys SHARED $<TARGET_OBJECTS:lsys_core>)
add_library(lsys::lsys ALIAS lsys)
set_target_properties(lsys PROPERTIES VERSION ${PROJECT_VERSION} LINKER_LANGUAGE CXX)
target_compile_features(lsys PUBLIC cxx_std_20)
target_include_directories(lsys PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(lsys PRIVATE lsys_core)
target_link_options(lsys PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/packaging/exports.map)

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

# Without the shared headers it starts at once, on the core that would wait for them.
add_library(lsys_commands STATIC)
lsys_add_sources(lsys_commands commands src/cli/*.cpp src/cli/commands/*.cpp OPTIMISE ${lsys_per_run})
target_link_libraries(lsys_commands PUBLIC lsys_core lsys_internal PRIVATE CLI11::CLI11)

add_executable(lsys_cli)
lsys_add_sources(lsys_cli main src/cli/programs/lsys.cpp APART OPTIMISE ${lsys_per_run})
lsys_share_headers(lsys_cli)
set_target_properties(lsys_cli PROPERTIES OUTPUT_NAME lsys)
target_link_libraries(lsys_cli PRIVATE lsys_commands)

add_custom_target(lsys_programs DEPENDS lsys_cli)  # What scripts/quickstart builds.

# What the window and the page share.
add_library(lsys_viewport STATIC EXCLUDE_FROM_ALL)
lsys_add_sources(lsys_viewport viewport src/viewer/*.cpp OPTIMISE ${lsys_per_job})
target_link_libraries(lsys_viewport PUBLIC lsys_core lsys_internal)
lsys_share_headers(lsys_viewport)

include(cmake/viewer.cmake)
include(cmake/server.cmake)

if(LSYS_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(MPI_CXX_FOUND)
  add_executable(lsys_mpi)
  lsys_add_sources(lsys_mpi mpi src/cli/mpi/*.cpp OPTIMISE ${lsys_per_run})
  set_target_properties(lsys_mpi PROPERTIES OUTPUT_NAME lsys-mpi)
  target_link_libraries(lsys_mpi PRIVATE lsys_commands MPI::MPI_CXX)
  lsys_share_headers(lsys_mpi)
elseif(LSYS_MPI AND NOT LSYS_MPI STREQUAL "AUTO")
  lsys_missing(MPI)
endif()

if(SKBUILD)
  include(cmake/wheel.cmake)
else()
  include(cmake/install.cmake)
endif()

if(LSYS_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(LSYS_VIRTUAL_GPU)
  add_subdirectory(tests/virtual_gpu)
endif()
if(LSYS_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(LSYS_KIT)
  include(cmake/kit.cmake)
endif()
