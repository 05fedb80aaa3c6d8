# Most of a build's time goes into the same library headers and templates. So the headers are parsed
# once for all targets, and sources are compiled together: see LSYS_UNITY in docs/building.md.
# File-local names must therefore be unique within one call of lsys_add_sources.

# Only the CPU's passes repay -O3. Elsewhere its time goes into inlining what runs once.
set(lsys_per_segment -O2)
set(lsys_per_job -O1)
set(lsys_per_run -Og)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  list(APPEND lsys_per_segment -fno-inline-functions -fno-reorder-blocks-and-partition
       -fvect-cost-model=dynamic)
  list(APPEND lsys_per_job -fno-inline-functions-called-once -fno-tree-pta -fno-tree-dominator-opts
       -fno-thread-jumps -fno-tree-dse -fno-dse -fno-tree-loop-optimize -fno-ipa-modref)
  # -O2 implies these, and a precompiled header serves only sources that agree on them.
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    set(implied -mvzeroupper)
    if(CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
      list(APPEND implied -munroll-only-small-loops)
    endif()
    target_compile_options(lsys_internal INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${implied}>")
  endif()
  # GCC otherwise collects its garbage again and again, to save some 150 MB.
  target_compile_options(lsys_internal INTERFACE $<$<COMPILE_LANGUAGE:CXX>:--param=ggc-min-heapsize=1000000>)
endif()

# Clang would need each target's flags to be the same. And unless GCC optimises, it cannot compile
# Highway's intrinsics after a precompiled header.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_BUILD_TYPE STREQUAL "Release")
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/headers.cpp CONTENT "")
  add_library(lsys_headers OBJECT EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/headers.cpp)
  target_link_libraries(lsys_headers PRIVATE lsys_internal)
  set(headers algorithm atomic chrono cmath filesystem functional future map memory numeric optional
              random set span unordered_map variant vector fmt/format.h gmpxx.h)
  list(TRANSFORM headers REPLACE ".+" "$<$<COMPILE_LANGUAGE:CXX>:<\\0$<ANGLE-R>>")
  target_precompile_headers(lsys_headers PRIVATE ${headers})
endif()

function(lsys_share_headers target)
  if(TARGET lsys_headers)
    target_precompile_headers(${target} REUSE_FROM lsys_headers)
  endif()
endfunction()

# lsys_link_again(TARGET PROGRAM FOLDER LIBRARY...) makes a second executable from a program's objects,
# with those libraries before its own. One of them must be a CUDA runtime.
function(lsys_link_again target program folder)
  get_target_property(name ${program} OUTPUT_NAME)
  get_target_property(libraries ${program} LINK_LIBRARIES)
  if(NOT name)
    set(name ${program})
  endif()
  add_executable(${target} $<TARGET_OBJECTS:${program}>)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${folder}
                        LINKER_LANGUAGE CXX LSYS_NAMES_ITS_RUNTIME ON)
  target_link_libraries(${target} PRIVATE ${ARGN} ${libraries})
endfunction()

# lsys_add_sources(TARGET GROUP PATTERN... [EXCEPT REGEX] [OPTIMISE FLAG...] [APART])
# They are built in the order of the calls, so the longest should come first.
function(lsys_add_sources target group)
  cmake_parse_arguments(PARSE_ARGV 2 given APART EXCEPT OPTIMISE)
  file(GLOB sources CONFIGURE_DEPENDS ${given_UNPARSED_ARGUMENTS})
  if(given_EXCEPT)
    list(FILTER sources EXCLUDE REGEX "${given_EXCEPT}")
  endif()
  if(LSYS_UNITY AND NOT given_APART)
    set(units "")
    foreach(source IN LISTS sources)
      set(unit ${group})
      if(NOT LSYS_UNITY STREQUAL "TARGET")
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(GET folder FILENAME folder)
        set(unit ${group}_${folder})
      endif()
      list(APPEND units ${unit})
      string(APPEND text_of_${unit} "#include \"${source}\"\n")
    endforeach()
    list(REMOVE_DUPLICATES units)
    set(sources "")
    foreach(unit IN LISTS units)
      file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/unity/${unit}.cpp CONTENT "${text_of_${unit}}" @ONLY)
      list(APPEND sources ${PROJECT_BINARY_DIR}/unity/${unit}.cpp)
    endforeach()
  endif()
  target_sources(${target} PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES
                              COMPILE_OPTIONS "$<$<CONFIG:Release>:${given_OPTIMISE}>")
endfunction()
