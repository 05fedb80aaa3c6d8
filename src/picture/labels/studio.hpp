// Pictures with labels. Any thread can make a specimen, and an engine then draws many at once.
#pragma once

#include "picture/labels/labelled_shapes.hpp"
#include "picture/solid/polygon_batch.hpp"

namespace lsys {

/// All that the pictures of one figure need. It outlasts its scene.
struct Specimen {
  Specimen(Scene& scene, Frame shown);

  /// Keeps every primitive, for a studio to light. Throws OverBudget if they are too many.
  void keep_solids(Scene& scene);

  Frame frame;
  Overview overview;
  kernels::Camera<double> camera;
  Style style;
  std::optional<LabelledShapes> shapes;

  /// Its colour, unless the solids give that.
  std::vector<Color> pixels;
  std::vector<Segment3<double>> lines;
  std::vector<kernels::Attributes> attributes;
  std::vector<PolygonLists> polygons;
  kernels::ShadeRule rule{};
  kernels::Layering layering{};
};

class Studio {
 public:
  /// Of all specimens in turn, in the engine's memory. What is not wanted is empty.
  struct Images {
    DeviceSpan<Color> colours;
    kernels::LabelImages labels;
  };

  Studio(Engine& engine, const Arrays& wanted) : engine_(engine), wanted_(wanted) {}

  /// The share of one `draw` that a specimen takes. On a CPU that is all.
  double load_of(const Specimen& specimen) const;
  /// The specimens must have one size. The images are valid until the next call.
  Images draw(std::span<const Specimen> specimens);

 private:
  class Sitting;

  Engine& engine_;
  Arrays wanted_;
  kernels::Memory& memory_ = engine_.memory();
  Buffer<std::uint64_t> offers_{memory_};
  Buffer<Color> colours_{memory_};
  Buffer<float> depths_{memory_};
  Buffer<kernels::Triple<float>> normals_{memory_};
  Buffer<std::int32_t> organs_{memory_};
};

}  // namespace lsys
