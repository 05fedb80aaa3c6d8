// The walk of a scene on a CPU. A work item owns a bin of samples, and goes down the graph depth
// first and nearest first, so each node is tested against nearly all that can hide it.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "kernels/draw/solid/hi_z.hpp"
#include "kernels/draw/solid/start_view.hpp"

namespace lsys::kernels {

/// A canvas that fills shapes at once, in samples that no other work item touches.
class TileCanvas {
 public:
  static constexpr std::int32_t kLanes = GBuffer::kAlignment;

  TileCanvas(const GBuffer& buffer, Window tile) : writer_(buffer, tile) {}

  const SampleWriter<kLanes, false>& writer() const { return writer_; }
  bool hides(Window window, Sample ceiling) { return hi_z_.hides(window, ceiling); }

  template <class Shape>
  void fill(const Shape& shape, const Anchor<float>& anchor, Window window) const {
    writer_.fill(shape, anchor, window);
  }

  void fill(const TubeShape<float>& tube, const Anchor<float>& anchor, Window /*window*/,
            const Triple<float>& end, float radius) const {
    FirstPainter<false> whole;
    writer_.fill(tube, anchor, end, radius, whole);
  }

  void fill(SpeckSpiral spiral, const SplatShape::Looks& looks, const Anchor<float>& anchor) const {
    for (; spiral.round() < spiral.rounds(); spiral.turn())
      writer_.fill(spiral.specks(looks), anchor);
  }

  std::uint64_t work = 0;
  std::uint64_t work_at_next_poll = 0;

 private:
  SampleWriter<kLanes, false> writer_;
  HiZ<kLanes> hi_z_{writer_};
};

/// A work item is a bin, and has a stack of its own.
struct WalkTiles {
  static constexpr std::uint64_t kWorkBetweenPolls = 1 << 13;  // A few milliseconds.

  SceneWalk scene;
  GBuffer buffer;
  Bins bins;
  const std::vector<std::uint32_t>* starts_by_bin;
  DeviceSpan<PlacedNode> stacks;
  std::size_t first_bin;
  const std::function<void()>* poll;

  void operator()(std::size_t item) const {
    const WalkTiles local = *this;  // Else each store could alias the members.
    const std::size_t bin = first_bin + item;
    TileCanvas canvas(local.buffer, bins[bin]);
    for (const std::uint32_t start : starts_by_bin[bin])
      local.walk(scene.starts[start], canvas, &stacks[item * (scene.most_waiting + 1)]);
    if (canvas.work > 0) atomic_add(scene.work[0], canvas.work);
  }

  void walk(const Start& start, TileCanvas& canvas, PlacedNode* const stack) const {
    StartView view(scene, buffer, start, canvas);
    PlacedNode* top = stack + (view.place(start.instance, *stack) ? 1 : 0);
    while (top != stack) {
      if (!view.draw_or_open(*--top)) continue;
      if (canvas.work > canvas.work_at_next_poll && *poll) {
        canvas.work_at_next_poll = canvas.work + kWorkBetweenPolls;
        (*poll)();
      }
      const Instance3<float> parent = top->instance;
      const float scale = top->scale;
      PlacedNode* const first = top;
      for_each_child(parent, scene.parts.address(), scene.nodes[parent.node].parts, scene.steering,
                     [&](const Instance3<float>& child) {
                       if (!child.is_node()) return view.draw_primitive(child, scale);
                       top += view.place(child, *top) ? 1 : 0;
                     });
      // The nearest goes on top. The others matter less, and in a flat figure are in order already.
      PlacedNode* nearest = first;
      for (PlacedNode* other = first + 1; other < top; ++other)
        nearest = other->ceiling >= nearest->ceiling ? other : nearest;
      if (nearest + 1 < top) std::swap(*nearest, top[-1]);
    }
  }
};

template <class Backend>
void walk_tiles(Backend& backend, const SceneWalk& scene, const GBuffer& buffer) {
  const Bins bins(buffer, scene.tile_side);
  std::vector<std::vector<std::uint32_t>> by_bin(bins.size());
  for (std::uint32_t i = 0; i < scene.starts.size(); ++i)
    bins.for_each_under(scene.starts[i].window, [&](std::size_t bin) { by_bin[bin].push_back(i); });
  constexpr std::size_t kMostAtOnce = 256;
  const std::size_t stack_size = scene.most_waiting + 1;
  const std::size_t fitting = backend.memory().limit() / 8 / (stack_size * sizeof(PlacedNode));
  const Tiling launches{by_bin.size(), std::clamp<std::size_t>(fitting, 1, kMostAtOnce)};
  Buffer<PlacedNode> stacks(backend.memory(), Location::sparse);
  stacks.resize(std::min(launches.count, launches.size) * stack_size);
  for (std::size_t launch = 0; launch < launches.tiles(); ++launch) {
    const auto [begin, end] = launches[launch];
    backend.for_each(
        end - begin, 1 << 20,
        WalkTiles{scene, buffer, bins, by_bin.data(), stacks.span(), begin, &backend.poller()});
  }
}

}  // namespace lsys::kernels
