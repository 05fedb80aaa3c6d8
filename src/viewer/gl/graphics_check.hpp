#pragma once

#include <string>

namespace lsys {

struct GraphicsReport {
  std::string opengl;
  std::string interop;
  bool healthy;
};

/// Opens a hidden window. With a GPU, it has CUDA write into an OpenGL buffer, and reads that back.
GraphicsReport check_graphics();

}  // namespace lsys
