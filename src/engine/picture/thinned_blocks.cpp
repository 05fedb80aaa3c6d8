#include "engine/picture/thinned_blocks.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace lsys {
namespace {

// Small nodes are cheap, and are thinned again at every level above them; a finer grid keeps the
// losses of all those levels from adding up.
constexpr double kFinestCell = 0.5;

}  // namespace

ThinnedBlocks::ThinnedBlocks(Cutter& cutter, const Cut& cut, const DetailSettings& settings)
    : cutter_(cutter), graph_(cutter.graph()), settings_(settings) {
  const auto use = [&](NodeId node) {
    if (!is_one_stroke(node)) ++blocks_[node].users;
  };
  for (const Occurrence& occurrence : cut) use(occurrence.node);
  for (auto parent = blocks_.end(); parent != blocks_.begin();) {
    for (const Child& child : cutter_.children((--parent)->first)) use(child.node);
  }
  estimate(cut);
}

bool ThinnedBlocks::is_one_stroke(NodeId node) const {
  return graph_[node].is_straight || cutter_.pixels(node) <= settings_.cell * kFinestCell / 2;
}

double ThinnedBlocks::cell_of(NodeId node) const {
  const double smallness = std::pow(cutter_.pixels(node) / settings_.block_size, 0.25);
  return settings_.cell * std::clamp(smallness, kFinestCell, 1.0);
}

/// How many different strokes the node's hull has room for.
double ThinnedBlocks::cells_in(NodeId node) const {
  const double cell = cell_of(node);
  const double girth = graph_[node].girth * settings_.step / cell;
  const double period = graph_.plane().period != 0 ? 1.0 * graph_.plane().period : 1e4;
  const double directions =
      settings_.step < cell ? 1 : std::min(2 * std::numbers::pi * settings_.step / cell, period);
  return (girth * girth + 2 * cutter_.pixels(node) / cell + 1) * directions;
}

void ThinnedBlocks::estimate(const Cut& cut) {
  const auto strokes_of = [&](NodeId node) {
    return is_one_stroke(node) ? 1 : blocks_.at(node).expected;
  };
  const double slot_bytes = settings_.shade == Shade::flat ? 8 : 16;
  std::map<NodeId, std::size_t> users_done;
  double held = 0;
  for (auto& [node, block] : blocks_) {
    double input = 0;
    double freed = 0;
    for (const Child& child : cutter_.children(node)) {
      input += strokes_of(child.node);
      if (!is_one_stroke(child.node) && ++users_done[child.node] == blocks_.at(child.node).users) {
        freed += strokes_of(child.node);
      }
    }
    block.expected = std::min(input, cells_in(node));
    held += block.expected;
    cost_.thinned += input;
    const auto slots = static_cast<double>(grid_for(node, static_cast<std::size_t>(input)).slots);
    cost_.bytes =
        std::max(cost_.bytes, held * sizeof(kernels::Stroke) + slots * slot_bytes + input);
    held -= freed;
  }
  for (const Occurrence& occurrence : cut) cost_.strokes += strokes_of(occurrence.node);
}

kernels::ThinGrid ThinnedBlocks::grid_for(NodeId node, std::size_t strokes) const {
  const double cell = cell_of(node);
  const double width = graph_[node].box.width() * settings_.step + 4 * cell;
  const double height = graph_[node].box.height() * settings_.step + 4 * cell;
  const double columns = std::ceil(width / cell);
  const double cells =
      std::max(columns * std::ceil(height / cell), 2 * cells_in(node) * (settings_.step >= cell));
  const auto slots = static_cast<std::size_t>(std::min(cells, 2.0 * static_cast<double>(strokes)));
  // An odd row length keeps a column's cells from sharing slots.
  return {static_cast<float>(-width / 2), static_cast<float>(-height / 2), static_cast<float>(cell),
          static_cast<std::uint32_t>(columns) | 1, std::bit_ceil(slots)};
}

void ThinnedBlocks::build(Engine& engine) {
  kernels::Memory& memory = engine.memory();
  const kernels::Stroke unit{{0, 0, 1, 0}, 0, 1, 1};
  unit_line_.emplace(memory, std::span(&unit, 1));
  const Shade shade = settings_.shade;
  kernels::ThinScratch scratch{memory, shade == Shade::density,
                               shade == Shade::path || shade == Shade::depth};
  InstanceList list(memory);
  const Box everywhere = Box{0, 0, 0, 0}.padded(1e30);

  for (auto& [node, block] : blocks_) {
    const Box& box = graph_[node].box;
    std::vector<kernels::Instance> parts;
    for (const Child& child : cutter_.children(node)) {
      const kernels::Plane::Transform state{child.state.x - box.center_x(),
                                            child.state.y - box.center_y(), child.state.heading};
      parts.push_back(instance({child.node, child.depth, state, child.start, child.share, 0},
                               child.share, everywhere));
    }
    const kernels::InstancedStrokes source = list.upload(parts);
    if (source.size() > std::numeric_limits<std::uint32_t>::max()) throw kernels::OverBudget();
    engine.thin(source, grid_for(node, source.size()), scratch, block.strokes.emplace(memory));
    for (const Child& child : cutter_.children(node)) {
      if (is_one_stroke(child.node)) continue;
      if (Block& used = blocks_.at(child.node); --used.users == 0) used.strokes.reset();
    }
  }
}

kernels::Instance ThinnedBlocks::instance(const Occurrence& occurrence, double ink,
                                          const Box& reach) const {
  const Node& node = graph_[occurrence.node];
  const kernels::Plane& plane = graph_.plane();
  const double step = settings_.step;
  const bool by_path = settings_.shade == Shade::path;
  const auto start = static_cast<float>(by_path ? occurrence.start : 0);
  const auto share = static_cast<float>(by_path ? occurrence.share : 0);
  const auto center =
      plane.compose(occurrence.state, {node.box.center_x(), node.box.center_y(), 0});
  const auto x = static_cast<float>(center.x * step);
  const auto y = static_cast<float>(-center.y * step);

  if (!is_one_stroke(occurrence.node)) {
    const auto [cos, sin] = plane.direction(occurrence.state.heading);
    const auto deeper = static_cast<float>(settings_.rule.per_depth * occurrence.depth);
    return {{{static_cast<float>(cos), static_cast<float>(-sin), x, y},
             start + deeper,
             by_path ? share : 1,
             static_cast<float>(ink)},
            blocks_.at(occurrence.node).strokes.value().span()};
  }

  const auto level = static_cast<float>(
      settings_.rule.base + settings_.rule.per_depth * (occurrence.depth + node.shallowest));
  kernels::Stroke line{{x, y, x, y}, level + start, level + start + share, static_cast<float>(ink)};
  if (node.is_straight) {
    const auto& from = occurrence.state;
    const auto to = plane.compose(from, node.net);
    line = kernels::clipped_stroke({from.x * step, -from.y * step, to.x * step, -to.y * step},
                                   reach, line);
    if (line.ink < 0) return {};
  }
  const auto [x0, y0, x1, y1] = line.line;
  return {{{x1 - x0, y1 - y0, x0, y0}, line.shade0, line.shade1 - line.shade0, line.ink},
          unit_line_.value().span()};
}

kernels::InstancedStrokes InstanceList::upload(std::span<const kernels::Instance> instances) {
  std::vector<std::uint64_t> offsets{0};
  for (const auto& instance : instances)
    offsets.push_back(offsets.back() + instance.strokes.size());
  return {instances_.assign(instances), offsets_.assign(offsets), offsets.back()};
}

}  // namespace lsys
