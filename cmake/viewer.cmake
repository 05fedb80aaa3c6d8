# lsys-view, where GLFW, glad and Dear ImGui are found.
if(NOT LSYS_VIEWER)
  return()
endif()

find_package(glfw3 3.3 QUIET)
pkg_check_modules(imgui QUIET IMPORTED_TARGET imgui)
set(imgui PkgConfig::imgui)
if(NOT imgui_FOUND)
  find_package(imgui QUIET)
  set(imgui imgui::imgui)
endif()
# Debian installs glad for its own interpreter, which need not be the first on PATH.
find_program(LSYS_PYTHON python3 HINTS /usr/bin)
set(glad ${PROJECT_BINARY_DIR}/glad)
if(LSYS_PYTHON AND NOT EXISTS ${glad}/src/egl.c)
  # Its loader opens libEGL only when that is wanted.
  execute_process(COMMAND ${LSYS_PYTHON} -m glad --reproducible --quiet --api gl:core=3.3,egl=1.5
                          --extensions=EGL_EXT_device_base,EGL_EXT_platform_base,EGL_EXT_platform_device,EGL_NV_device_cuda
                          --out-path ${glad} c --loader OUTPUT_QUIET ERROR_QUIET)
endif()
if(NOT glfw3_FOUND OR NOT imgui_FOUND OR NOT EXISTS ${glad}/src/egl.c)
  if(NOT LSYS_VIEWER STREQUAL "AUTO")
    lsys_missing("GLFW, Dear ImGui or glad 2")
  endif()
  message(STATUS "lsys: no viewer, for want of GLFW, Dear ImGui or glad 2")
  return()
endif()

add_library(lsys_glad STATIC ${glad}/src/gl.c ${glad}/src/egl.c)
target_link_libraries(lsys_glad PRIVATE ${CMAKE_DL_LIBS})
target_include_directories(lsys_glad SYSTEM PUBLIC ${glad}/include)
set_target_properties(lsys_glad PROPERTIES EXPORT_COMPILE_COMMANDS OFF POSITION_INDEPENDENT_CODE ON)

file(GLOB shaders CONFIGURE_DEPENDS shaders/*.glsl)
lsys_embed(${PROJECT_BINARY_DIR}/shader_files.cpp shader_files ${shaders})

add_library(lsys_viewer STATIC)
set(unwanted interop_cuda)
if(LSYS_HAS_CUDA)
  set(unwanted interop_absent)
endif()
lsys_add_sources(lsys_viewer viewer src/viewer/window/*.cpp src/viewer/gl/*.cpp ${PROJECT_BINARY_DIR}/shader_files.cpp
                 EXCEPT ${unwanted} OPTIMISE ${lsys_per_job})
target_link_libraries(lsys_viewer PUBLIC lsys_viewport lsys_glad glfw
                      PRIVATE ${imgui})
lsys_share_headers(lsys_viewer)

add_executable(lsys_view)
lsys_add_sources(lsys_view main src/cli/programs/lsys_view.cpp APART OPTIMISE ${lsys_per_run})
set_target_properties(lsys_view PROPERTIES OUTPUT_NAME lsys-view)
target_link_libraries(lsys_view PRIVATE lsys_commands lsys_viewer)
lsys_share_headers(lsys_view)
add_dependencies(lsys_programs lsys_view)
