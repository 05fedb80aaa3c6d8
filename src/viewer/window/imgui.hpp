// Dear ImGui with its GLFW and OpenGL back ends, whose headers lie elsewhere in each package of it.
#pragma once

#include <imgui.h>
#include <imgui_stdlib.h>

#if __has_include(<backends/imgui_impl_glfw.h>)
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#else
#include <imgui_impl_glfw.h>
#include <imgui_impl_opengl3.h>
#endif
