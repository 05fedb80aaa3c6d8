#include "picture/solid/walk_batch.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace lsys {
namespace {

kernels::Window window_of(const Seen& seen) {
  const auto sample = [](double value) { return static_cast<std::int32_t>(value); };
  return {sample(seen.bounds.min_x), sample(seen.bounds.min_y), sample(seen.bounds.max_x + 1),
          sample(seen.bounds.max_y + 1)};
}

}  // namespace

WalkBatch::WalkBatch(Engine& engine, const SceneTables& tables, const kernels::SceneWalk& on_device,
                     const kernels::GBuffer& buffer)
    : engine_(engine),
      tables_(tables),
      walk_(on_device),
      buffer_(buffer),
      floors_(kernels::Bins(buffer).size()) {
  walk_.work = work_on_device_.zeroed(1);
}

bool WalkBatch::hides(const Seen& seen) const {
  if (work_ == 0) return false;
  const kernels::Sample ceiling = buffer_.ceiling(seen.nearness);
  bool shows = false;
  kernels::Bins(buffer_).for_each_under(window_of(seen),
                                        [&](std::size_t bin) { shows |= floors_[bin] <= ceiling; });
  return !shows;
}

void WalkBatch::add(const Seen& seen) {
  const std::int64_t layer = added_++ * kernels::kLayersOfAStart;
  const kernels::Instance3<double>& instance = seen.instance;
  seen.is_node() ? add_start(seen, layer)
                 : Shape::of(instance.node)
                       .add_to(primitives_, instance, buffer_.radii, *tables_.skins,
                               walk_.shading.of(instance.lineage) % kernels::kLeaf,
                               buffer_.is_flat() ? layer : instance.seed);
  ++waiting_;
  const std::size_t held = starts_.size() + primitives_.lines.size() + primitives_.facets.size() +
                           primitives_.skins.size() + primitives_.limbs.size();
  if (held * sizeof(kernels::Start) > memory_.budget() / 32) draw();
}

void WalkBatch::add_start(const Seen& seen, std::int64_t layer) {
  const kernels::Instance3<double>& instance = seen.instance;
  const auto& [heading, left, up, position] = instance.frame;
  const double gain = buffer_.lens.gain(position.z);
  const kernels::Vector3 at = buffer_.lens.project(position);
  starts_.push_back(
      {{kernels::Axes<double>{heading * gain, left * gain, up * gain}.as<float>(),
        instance.lineage,
        {},
        instance.width,
        instance.weight,
        instance.node,
        instance.seed,
        0,
        instance.is_packed},
       kernels::LocalLens::around(buffer_.lens, position),
       at.x,
       at.y,
       buffer_.is_flat() ? layer : buffer_.nearness(at.z),
       buffer_.ceiling(buffer_.is_flat() ? layer + kernels::kLayersOfAStart : seen.nearness),
       window_of(seen)});
}

void WalkBatch::draw() {
  draw_primitives();  // They are large, and hide much.
  draw_starts();
}

void WalkBatch::draw_primitives() {
  kernels::GBuffer target = buffer_;
  target.lens.axes = {};
  if (!primitives_.lines.empty()) {
    const Buffer<Segment3<double>> lines(memory_, std::exchange(primitives_.lines, {}));
    const Buffer<kernels::Attributes> attributes(memory_,
                                                 std::exchange(primitives_.attributes, {}));
    const Buffer<std::int64_t> layers(memory_, std::exchange(primitives_.layers, {}));
    engine_.solids().rasterise(
        kernels::Tubes{
            lines.span(), attributes.span(), 0, kernels::kShadeFromDepth, {}, layers.span()},
        target);
  }
  if (!primitives_.limbs.empty()) {
    const Buffer<kernels::Limb> limbs(memory_, std::exchange(primitives_.limbs, {}));
    engine_.solids().rasterise(
        kernels::LimbBatch{limbs.span(), kernels::kShadeFromDepth, walk_.textures}, target);
  }
  if (!primitives_.skins.empty()) {
    const Buffer<kernels::PlacedSkins> placed(memory_, std::exchange(primitives_.skins, {}));
    engine_.solids().rasterise(kernels::SkinBatch{placed.span(), {}, walk_.skins, walk_.textures},
                               target);
  }
  if (primitives_.facets.empty()) return;
  const Buffer<kernels::Facet> facets(memory_, std::exchange(primitives_.facets, {}));
  engine_.solids().rasterise(kernels::Facets{facets.span()}, target);
}

void WalkBatch::draw_starts() {
  if (starts_.empty()) return;
  std::vector<std::uint32_t> nearest_first(starts_.size());
  std::iota(nearest_first.begin(), nearest_first.end(), 0);
  std::ranges::stable_sort(nearest_first, std::greater(),
                           [&](std::uint32_t i) { return starts_[i].ceiling; });
  std::vector<kernels::Start> sorted;
  sorted.reserve(starts_.size());
  walk_.most_waiting = 0;
  for (const std::uint32_t i : nearest_first) {
    const std::uint32_t node = sorted.emplace_back(starts_[i]).instance.node;
    walk_.most_waiting = std::max(walk_.most_waiting, tables_.nodes[node].most_waiting);
  }
  starts_.clear();
  const Buffer<kernels::Start> starts(memory_, sorted);
  walk_.starts = starts.span();
  engine_.solids().walk_scene(walk_, buffer_);
}

void WalkBatch::catch_up() {
  waiting_ = 0;
  // The count goes along with the floors, so that one wait does for both.
  Buffer<kernels::Sample> words(memory_);
  const auto all = words.zeroed(floors_.size() + 1);
  engine_.solids().find_floors(buffer_, all.slice(0, floors_.size()));
  memory_.copy(all.address() + floors_.size(), walk_.work.address(), sizeof(std::uint64_t));
  kernels::HostReader<kernels::Sample> reader(memory_);
  const std::span<const kernels::Sample> read = reader.read(all);
  std::ranges::transform(read.first(floors_.size()), floors_.begin(), std::bit_not());
  work_ = static_cast<double>(read.back()) + 1;
}

}  // namespace lsys
