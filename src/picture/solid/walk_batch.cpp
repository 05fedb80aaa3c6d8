#include "picture/solid/walk_batch.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "word/pieces.hpp"

namespace lsys {

WalkBatch::WalkBatch(Engine& engine, const SceneTables& tables, const kernels::SceneWalk& on_device,
                     const kernels::GBuffer& buffer)
    : engine_(engine),
      tables_(tables),
      walk_(on_device),
      buffer_(buffer),
      columns_(kernels::bins_across(buffer.width)),
      floors_(columns_ * kernels::bins_across(buffer.end_row - buffer.first_row)) {
  walk_.work = work_on_device_.zeroed(1);
}

template <class Visit>
void WalkBatch::for_each_bin(const Box& bounds, const Visit& visit) const {
  const auto bin = [](double sample) {
    return static_cast<std::size_t>(sample) / kernels::kBinSide;
  };
  for (std::size_t row = bin(bounds.min_y - buffer_.first_row);
       row <= bin(bounds.max_y - buffer_.first_row); ++row) {
    for (std::size_t column = bin(bounds.min_x); column <= bin(bounds.max_x); ++column)
      visit(row * columns_ + column);
  }
}

bool WalkBatch::hides(const Seen& seen) const {
  if (work_ == 0) return false;
  const kernels::Sample ceiling = buffer_.ceiling(seen.nearness);
  bool shows = false;
  for_each_bin(seen.bounds, [&](std::size_t bin) { shows |= floors_[bin] <= ceiling; });
  return !shows;
}

void WalkBatch::add(const Seen& seen) {
  const std::int64_t layer = added_++ * kernels::kLayersOfAStart;
  const kernels::Instance3<double>& instance = seen.instance;
  seen.is_node() ? add_start(seen, layer)
                 : Shape::of(instance.node)
                       .add_to(primitives_, instance, buffer_.radii,
                               walk_.shading.of(instance.lineage) % kernels::kLeaf,
                               buffer_.is_flat() ? layer : instance.seed);
  ++waiting_;
  const std::size_t held = starts_.size() + primitives_.lines.size() + primitives_.facets.size();
  if (held * sizeof(kernels::Start) > memory_.budget() / 32) draw();
}

void WalkBatch::add_start(const Seen& seen, std::int64_t layer) {
  const kernels::Instance3<double>& instance = seen.instance;
  const auto& [heading, left, up, position] = instance.frame;
  const double gain = buffer_.lens.gain(position.z);
  const kernels::Vector3 at = buffer_.lens.project(position);
  const auto sample = [](double value) { return static_cast<std::int32_t>(value); };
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
       {sample(seen.bounds.min_x), sample(seen.bounds.min_y), sample(seen.bounds.max_x + 1),
        sample(seen.bounds.max_y + 1)}});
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
  std::vector<std::vector<std::uint32_t>> by_bin(floors_.size());
  walk_.most_waiting = 0;
  for (const std::uint32_t i : nearest_first) {
    const kernels::Start& start = starts_[i];
    const auto [left, top, right, bottom] = start.window;
    walk_.most_waiting =
        std::max(walk_.most_waiting, tables_.nodes[start.instance.node].most_waiting);
    for_each_bin({1.0 * left, 1.0 * top, right - 1.0, bottom - 1.0}, [&](std::size_t bin) {
      if (floors_[bin] <= start.ceiling) by_bin[bin].push_back(i);
    });
  }
  Pieces<std::uint32_t> lists;
  for (const std::vector<std::uint32_t>& list : by_bin) lists.add(list);
  const Buffer<kernels::Start> starts(memory_, std::exchange(starts_, {}));
  const Buffer<kernels::Piece> bins(memory_, lists.pieces);
  const Buffer<std::uint32_t> listed(memory_, lists.items);
  walk_.starts = starts.span();
  walk_.bins = bins.span();
  walk_.listed = listed.span();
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
