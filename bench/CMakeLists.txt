find_package(benchmark REQUIRED)
pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo)

file(GLOB bench_sources CONFIGURE_DEPENDS *.cpp)
add_executable(lsys_bench ${bench_sources})
target_include_directories(lsys_bench PRIVATE .)
target_link_libraries(lsys_bench PRIVATE lsys_core lsys_internal benchmark::benchmark hwy::hwy
                      PkgConfig::cairo)
lsys_quick_build(lsys_bench)
set_source_files_properties(store_limit.cpp PROPERTIES
                            SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)

if(TARGET lsys_viewer)
  add_executable(lsys_viewer_bench viewer/script.cpp)
  target_link_libraries(lsys_viewer_bench PRIVATE lsys_viewer benchmark::benchmark)
endif()
