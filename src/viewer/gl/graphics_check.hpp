#pragma once

#include <string>

#include "viewer/gl/surface.hpp"

namespace lsys {

/// The version and the renderer of the thread's context.
std::string describe_opengl();

// Each of these checks returns what it has found to work, and throws an Error that says what has
// failed.

/// Draws pictures as the window does, with CUDA where that works, against those of one CPU thread.
std::string check_frames(Surface& surface);

/// Has CUDA write into an OpenGL buffer, and reads that back. CUDA must be usable.
struct InteropVerdict {
  bool is_direct;  ///< If not, the bytes have taken a staged copy.
  std::string text;
};
InteropVerdict check_interop();

}  // namespace lsys
