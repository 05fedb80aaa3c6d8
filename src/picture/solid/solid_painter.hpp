// The picture of a figure that has depth, widths or polygons:
//
//   source  ->  primitives in view  ->  samples (a G-buffer)  ->  resolve (light and blend)
#pragma once

#include <memory>

#include "picture/solid/light.hpp"

namespace lsys {

class SolidPainter {
 public:
  /// Takes its source from the route of the scene's plan.
  SolidPainter(Scene& scene, const Frame& frame);
  SolidPainter(Scene& scene, const Frame& frame, std::unique_ptr<SolidSource> source);
  /// For a source that needs no scene. The camera is in world units.
  SolidPainter(Engine& engine, const Frame& frame, const Overview& overview,
               const kernels::Camera<double>& camera, const Style& style,
               std::unique_ptr<SolidSource> source);

  /// How many rows to paint at once.
  std::uint32_t band_rows() const { return band_rows_; }

  /// The pixels of rows `top` up to `bottom`, in the back end's memory, valid until the next call.
  DeviceSpan<const Color> paint(std::uint32_t top, std::uint32_t bottom);
  /// The same, for as many rows as `pixels` has room for.
  void paint_into(std::uint32_t top, DeviceSpan<Color> pixels);

  /// Whether the band that was painted last has a point that nothing covers.
  bool has_gaps();

  /// For each sample of the band that was painted last, the instance that won it: see
  /// kernels::owner_for. It draws the band again.
  DeviceSpan<const std::uint64_t> find_owners();
  const kernels::GBuffer& band() const { return task_.view; }

  /// See Light::surface.
  std::vector<kernels::Vector3> surface() { return light_.surface(); }

 private:
  Engine& engine_;
  kernels::Memory& memory_;
  std::unique_ptr<SolidSource> source_;
  Lenses lenses_;
  Light light_;
  Buffer<Color> palette_;
  kernels::Resolving task_;
  std::uint32_t band_rows_;
  bool has_light_ = false;
  Buffer<kernels::Sample> samples_{memory_};
  Buffer<Color> pixels_{memory_};
  Buffer<std::uint64_t> owners_{memory_};
};

}  // namespace lsys
