#pragma once

#include "kernels/draw/skins/textures.hpp"
#include "scene/frame.hpp"
#include "scene/scene.hpp"

namespace lsys {

/// What colours the primitives of one picture, on the device.
class SolidLooks {
 public:
  /// Textures lose their finest levels where they would take over an eighth of the memory.
  SolidLooks(Scene& scene, const Frame& frame);
  /// `library` may be null.
  SolidLooks(kernels::Memory& memory, const ShapeLibrary* library, const Frame& frame,
             kernels::ShadeRule shading);

  kernels::Textures textures() const { return {headers_.span(), texels_.span(), palette_.span()}; }

  const kernels::ShadeRule rule;

 private:
  Buffer<kernels::TextureHeader> headers_;
  Buffer<Color> texels_;
  Buffer<Color> palette_;
};

}  // namespace lsys
