# Most of a build's time goes into parsing the same library headers, so a target's sources are
# compiled a folder at a time, or all at once, or else against a precompiled header.
# File-local names must therefore be unique within a target.
function(lsys_quick_build target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(folder "${source}" DIRECTORY)
    get_filename_component(group "${folder}" NAME)
    # Highway includes its file once per instruction set, and the back ends are slow enough alone.
    if(group MATCHES "^(base|cpu|emulated|cuda)$")
      set_source_files_properties("${source}" PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
    else()
      if(LSYS_UNITY STREQUAL "TARGET")
        set(group all)
      endif()
      set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${group}")
    endif()
  endforeach()
  if(LSYS_UNITY)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  else()
    set(headers algorithm atomic chrono cmath filesystem functional map memory optional span
                unordered_map variant vector fmt/core.h gmpxx.h ${ARGN})
    list(TRANSFORM headers REPLACE ".+" "$<$<COMPILE_LANGUAGE:CXX>:<\\0$<ANGLE-R>>")
    target_precompile_headers(${target} PRIVATE ${headers})
  endif()
endfunction()
