// Shapes differ in size, and a warp is as slow as its slowest thread. So each thread of a CTA
// queues one shape in shared memory, and then all share out the samples of them all.
#pragma once

#include <algorithm>
#include <cmath>
#include <new>

#include "kernels/draw/solid/floors.hpp"
#include "kernels/draw/solid/sample_writer.hpp"
#include "kernels/draw/solid/splat.hpp"

namespace lsys::kernels {

/// The samples of a window that a shape may cover, numbered: a run of them in each row, or in each
/// column. The runs follow a tube, so that a diagonal one takes no time for its box.
struct Footprint {
  Window window;
  std::uint32_t run;
  bool is_by_rows;
  float first, slope;  ///< Where the first run starts, and how far each next one is shifted.

  LSYS_DEVICE static Footprint of(Window window) {
    return {window, static_cast<std::uint32_t>(std::max(window.right - window.left, 0)), true,
            static_cast<float>(window.left), 0};
  }

  LSYS_DEVICE static Footprint of(Window window, const Anchor<float>& from,
                                  const Triple<float>& end, float radius) {
    const bool is_steep = std::abs(end.y) > std::abs(end.x);
    const float slope = is_steep ? end.x / end.y : end.y / end.x;
    const float half = radius * std::sqrt(1 + slope * slope) + std::abs(slope) / 2;
    const std::int32_t breadth = is_steep ? window.right - window.left : window.bottom - window.top;
    if (!(2 * half + 2 < static_cast<float>(breadth))) return of(window);
    const float along = is_steep ? static_cast<float>(window.top) - from.y
                                 : static_cast<float>(window.left) - from.x;
    return {window, static_cast<std::uint32_t>(2 * half) + 2, is_steep,
            (is_steep ? from.x : from.y) + (along + 0.5F) * slope - half, slope};
  }

  LSYS_DEVICE std::uint32_t size() const {
    return run * std::max(is_by_rows ? window.bottom - window.top : window.right - window.left, 0);
  }

  /// The window of that one sample, which is empty if the run has left the whole one.
  LSYS_DEVICE Window operator[](std::uint32_t number) const {
    const auto along = static_cast<std::int32_t>(number / run);
    const auto across = static_cast<std::int32_t>(
        static_cast<std::int32_t>(std::floor(first + slope * static_cast<float>(along))) +
        number % run);
    const std::int32_t x = is_by_rows ? across : window.left + along;
    const std::int32_t y = is_by_rows ? window.top + along : across;
    const bool is_inside =
        (x >= window.left) & (x < window.right) & (y >= window.top) & (y < window.bottom);
    return {x, y, x + 1, y + (is_inside ? 1 : 0)};
  }
};

/// Its work comes in units: the samples of its footprint, or the rounds of its specks.
struct QueuedShape {
  enum class Kind : std::uint32_t { tube, triangle, skin, splat, specks };

  struct Faint {
    SpeckSpiral spiral;
    SplatShape::Looks looks;
  };

  Kind kind;
  std::uint32_t first_unit;
  Window area;
  Anchor<float> anchor;
  Footprint footprint;
  union {
    TubeShape<float> tube;
    TriangleShape triangle;
    SkinShape skin;
    SplatShape splat;
    Faint faint;
  };

  LSYS_DEVICE void fill(const GBuffer& buffer, std::uint32_t unit) const {
    const SampleWriter<1, true> writer(buffer, area);
    unit += first_unit;
    if (kind == Kind::specks) {
      SpeckSpiral spiral = faint.spiral;
      for (; unit > 0; --unit) spiral.turn();
      return writer.fill(spiral.specks(faint.looks), anchor);
    }
    const Window sample = footprint[unit];
    if (kind == Kind::skin) return writer.fill(skin, anchor, sample);
    if (kind == Kind::splat) return writer.fill(splat, anchor, sample);
    kind == Kind::tube ? writer.fill(tube, anchor, sample) : writer.fill(triangle, anchor, sample);
  }
};

/// A canvas that takes at most one shape, and leaves it in a place of the queue.
class QueueCanvas {
 public:
  LSYS_DEVICE QueueCanvas(const GBuffer& buffer, Window area, const FloorPyramid& floors,
                          QueuedShape& place)
      : writer_(buffer, area), floors_(floors), top_(area.top - buffer.first_row), place_(place) {}

  LSYS_DEVICE const SampleWriter<1, true>& writer() const { return writer_; }

  LSYS_DEVICE bool hides(Window window, Sample ceiling) const {
    const std::int32_t left = writer_.area().left;
    return floors_.hides(
        {left + window.left, top_ + window.top, left + window.right, top_ + window.bottom},
        ceiling);
  }

  LSYS_DEVICE void fill(const TubeShape<float>& tube, const Anchor<float>& anchor, Window window,
                        const Triple<float>& end, float radius) {
    new (&place_.tube) TubeShape<float>(tube);
    queue(QueuedShape::Kind::tube, anchor, Footprint::of(window, anchor, end, radius));
  }

  LSYS_DEVICE void fill(const TriangleShape& triangle, const Anchor<float>& anchor, Window window) {
    new (&place_.triangle) TriangleShape(triangle);
    queue(QueuedShape::Kind::triangle, anchor, Footprint::of(window));
  }

  LSYS_DEVICE void fill(const SkinShape& skin, const Anchor<float>& anchor, Window window) {
    new (&place_.skin) SkinShape(skin);
    queue(QueuedShape::Kind::skin, anchor, Footprint::of(window));
  }
  LSYS_DEVICE void fill(const SplatShape& splat, const Anchor<float>& anchor, Window window) {
    new (&place_.splat) SplatShape(splat);
    queue(QueuedShape::Kind::splat, anchor, Footprint::of(window));
  }

  LSYS_DEVICE void fill(const SpeckSpiral& spiral, const SplatShape::Looks& looks,
                        const Anchor<float>& anchor) {
    new (&place_.faint) QueuedShape::Faint{spiral, looks};
    queue(QueuedShape::Kind::specks, anchor, Footprint::of({0, 0, 1, spiral.rounds()}));
  }

  std::uint32_t work = 0;
  std::uint32_t units = 0;  ///< Of the shape that it has taken.

 private:
  LSYS_DEVICE void queue(QueuedShape::Kind kind, const Anchor<float>& anchor,
                         const Footprint& footprint) {
    place_.kind = kind;
    place_.area = writer_.area();
    place_.anchor = anchor;
    place_.footprint = footprint;
    units = footprint.size();
  }

  SampleWriter<1, true> writer_;
  const FloorPyramid& floors_;
  std::int32_t top_;
  QueuedShape& place_;
};

}  // namespace lsys::kernels
