// The strokes of one view, in the back end's own memory.
#pragma once

#include <functional>
#include <memory>

#include "backends/draw_passes.hpp"
#include "grammar/shapes/shape_library.hpp"
#include "scene/frame.hpp"
#include "scene/scene.hpp"

namespace lsys {

class StrokeSource {
 public:
  /// A batch is valid during the call only.
  using Sink = std::function<void(const StrokeBatch& batch)>;

  virtual ~StrokeSource() = default;

  /// Hands over at least the strokes that can touch `region`, which is in pixels.
  virtual void visit(const Box& region, const Sink& sink) = 0;

  /// See kernels::Marks.
  virtual bool is_sparse() const { return false; }

  /// Whether it has more strokes than a software OpenGL draws in good time.
  virtual bool is_crowded() const { return false; }
  /// Names the whole canvas that the next visit draws on. It may leave out what that hides.
  virtual void draw_over(const kernels::Canvas& /*canvas*/) {}
};

struct StrokeLimits {
  /// Level of detail yields at most about this many short strokes. 0 suits a still picture.
  double strokes = 0;
};

/// The strokes of a view, by the route of the plan. The source must not outlive the scene.
/// Null if the view is to be drawn as solids: see `make_detail_strokes`.
std::unique_ptr<StrokeSource> make_strokes(Scene& scene, const Frame& frame,
                                           StrokeLimits limits = {});

/// A source of every segment, whatever the method.
std::unique_ptr<StrokeSource> make_streamed_strokes(Scene& scene, const Frame& frame);

/// The shades for `frame.colour_mode`. For `depth`, shade 1 is depth 0, and each of the first 255
/// depths gets its own level.
kernels::ShadeRule shade_rule(Scene& scene, const Frame& frame);

/// As `shade_rule`, but the shades are entries of the palette. It is for outputs that cannot count
/// the depths that they show.
kernels::ShadeRule spread_shade_rule(Scene& scene, const Frame& frame);

/// Applies a ShadeRule to segments that have come to the host.
class SegmentShader {
 public:
  SegmentShader(Scene& scene, const Frame& frame);

  /// From 0 to 1. `index` counts the segments that the scene's figure yields. Bark counts as its
  /// mean colour.
  double shade(std::uint64_t index, kernels::Attributes attributes) const {
    if (library_ != nullptr)
      attributes.colour.index =
          library_->colour_of(attributes.colour.index, library_->texture_of_limbs);
    return std::min(places_.empty() ? rule_.of(static_cast<double>(index), attributes)
                                    : shade_in_excerpt(index, attributes),
                    1.0);
  }

 private:
  double shade_in_excerpt(std::uint64_t index, kernels::Attributes attributes) const;

  kernels::ShadeRule rule_;
  bool is_by_path_;
  const ShapeLibrary* library_;
  std::span<const PiecePlace> places_;
};

}  // namespace lsys
