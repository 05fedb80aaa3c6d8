find_package(benchmark REQUIRED)
pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo)

# Highway includes the first once per instruction set, and the second gets the best that the compiler can do.
add_executable(lsys_bench store_limit.cpp recursive_sapling.cpp)
lsys_add_sources(lsys_bench bench *.cpp EXCEPT "store_limit|recursive_sapling|embree")
set_source_files_properties(recursive_sapling.cpp PROPERTIES COMPILE_OPTIONS "-O3;-march=native;-ffp-contract=fast")
target_include_directories(lsys_bench PRIVATE .)
target_compile_definitions(lsys_bench PRIVATE LSYS_FIGURES="${CMAKE_CURRENT_SOURCE_DIR}/figures")
target_link_libraries(lsys_bench PRIVATE lsys_core lsys_internal benchmark::benchmark hwy::hwy
                      PkgConfig::cairo)

find_package(embree 3 QUIET)
if(embree_FOUND)
  target_sources(lsys_bench PRIVATE embree_peer.cpp)
  target_compile_definitions(lsys_bench PRIVATE LSYS_HAS_EMBREE)
  target_link_libraries(lsys_bench PRIVATE embree)
endif()

if(TARGET lsys_viewer)
  add_executable(lsys_viewer_bench viewer/script.cpp)
  target_link_libraries(lsys_viewer_bench PRIVATE lsys_viewer benchmark::benchmark)

  add_executable(lsys_aims)
  lsys_add_sources(lsys_aims aims card/*.cpp OPTIMISE ${lsys_per_job})
  set_target_properties(lsys_aims PROPERTIES OUTPUT_NAME lsys-aims)
  target_include_directories(lsys_aims PRIVATE .)
  target_link_libraries(lsys_aims PRIVATE lsys_commands lsys_viewer)
endif()
