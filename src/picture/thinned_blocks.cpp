#include "picture/thinned_blocks.hpp"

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
  const auto use = [&](const PlaneInstance& occurrence) {
    if (is_one_stroke(occurrence)) return;
    Block& block = blocks_[key_of(occurrence)];
    ++block.users;
    block.scale = std::max(block.scale, occurrence.pose.scale);
  };
  for (const PlaneInstance& occurrence : cut) use(occurrence);
  for (auto parent = blocks_.end(); parent != blocks_.begin();) {
    --parent;
    parent->second.parts = parts_of(parent->first);
    for (const PlaneInstance& part : parent->second.parts) use(part);
  }
  estimate(cut);
}

ThinnedBlocks::Key ThinnedBlocks::key_of(const PlaneInstance& occurrence) const {
  return {occurrence.node, occurrence.pose.colour.index % settings_.colours};
}

Cut ThinnedBlocks::parts_of(const Key& key) const {
  const Box& box = graph_[key.first].box;
  const double scale = blocks_.at(key).scale;
  const Pose frame{.x = -box.center_x() * scale,
                   .y = -box.center_y() * scale,
                   .scale = scale,
                   .colour = {key.second}};
  Cut parts = cutter_.children(key.first);
  for (PlaneInstance& part : parts) part.pose = graph_.headings().compose(frame, part.pose);
  return parts;
}

bool ThinnedBlocks::is_one_stroke(const PlaneInstance& occurrence) const {
  return graph_[occurrence.node].is_straight ||
         cutter_.pixels(occurrence.node, occurrence.pose.scale) <= settings_.cell * kFinestCell / 2;
}

double ThinnedBlocks::cell_of(const Key& key) const {
  const double smallness =
      std::sqrt(std::sqrt(cutter_.pixels(key.first, blocks_.at(key).scale) / settings_.block_size));
  return settings_.cell * std::clamp(smallness, kFinestCell, 1.0);
}

double ThinnedBlocks::segment_pixels(const Key& key) const {
  return graph_.traits(key.first).mean_step * blocks_.at(key).scale * cutter_.step();
}

/// How many different strokes the node's hull has room for.
double ThinnedBlocks::cells_in(const Key& key) const {
  const double cell = cell_of(key);
  const double scale = blocks_.at(key).scale;
  const double girth = graph_[key.first].girth * scale * cutter_.step() / cell;
  const auto headings = static_cast<double>(graph_.headings().rotations().size());
  const double length = segment_pixels(key) / cell;
  const double directions =
      length < 1 || !settings_.by_direction ? 1 : std::min(2 * std::numbers::pi * length, headings);
  return (girth * girth + 2 * cutter_.pixels(key.first, scale) / cell + 1) * directions;
}

void ThinnedBlocks::estimate(const Cut& cut) {
  const auto strokes_of = [&](const PlaneInstance& occurrence) {
    return is_one_stroke(occurrence) ? 1 : blocks_.at(key_of(occurrence)).expected;
  };
  const double slot_bytes = settings_.colour_mode == ColourMode::flat ? 8 : 16;
  std::map<Key, std::size_t> users_done;
  double held = 0;
  for (auto& [key, block] : blocks_) {
    double input = 0;
    double freed = 0;
    for (const PlaneInstance& part : block.parts) {
      input += strokes_of(part);
      if (!is_one_stroke(part) && ++users_done[key_of(part)] == blocks_.at(key_of(part)).users)
        freed += strokes_of(part);
    }
    block.expected = std::min(input, cells_in(key));
    held += block.expected;
    cost_.thinned += input;
    block.grid = grid_for(key, static_cast<std::size_t>(input));
    const auto slots = static_cast<double>(block.grid.slots);
    cost_.bytes =
        std::max(cost_.bytes, held * sizeof(kernels::Stroke) + slots * slot_bytes + input);
    held -= freed;
  }
  for (const PlaneInstance& occurrence : cut) cost_.strokes += strokes_of(occurrence);
}

kernels::ThinGrid ThinnedBlocks::grid_for(const Key& key, std::size_t strokes) const {
  const double cell = cell_of(key);
  const double step = blocks_.at(key).scale * cutter_.step();
  const double width = graph_[key.first].box.width() * step + 4 * cell;
  const double height = graph_[key.first].box.height() * step + 4 * cell;
  const double columns = std::ceil(width / cell);
  const double cells =
      std::max(columns * std::ceil(height / cell),
               segment_pixels(key) < cell || !settings_.by_direction ? 0 : 2 * cells_in(key));
  const auto slots = static_cast<std::size_t>(std::min(cells, 2.0 * static_cast<double>(strokes)));
  // An odd row length keeps a column's cells from sharing slots.
  return {static_cast<float>(-width / 2), static_cast<float>(-height / 2),
          static_cast<float>(cell),       static_cast<std::uint32_t>(columns) | 1,
          std::bit_ceil(slots),           settings_.by_direction};
}

void ThinnedBlocks::build(Engine& engine) {
  for (double slack = 1.5; !try_build(engine, slack); slack *= 4) {
    for (auto& [key, block] : blocks_) block.strokes.reset();
  }
}

bool ThinnedBlocks::try_build(Engine& engine, double slack) {
  kernels::Memory& memory = engine.memory();
  const kernels::Stroke unit{{0, 0, 1, 0}, 0, 1, 1};
  unit_line_.emplace(memory, std::span(&unit, 1));
  const ColourMode colour_mode = settings_.colour_mode;
  kernels::ThinScratch scratch{
      memory, colour_mode == ColourMode::density,
      colour_mode != ColourMode::flat && colour_mode != ColourMode::density};
  InstanceList list(memory);
  const Box everywhere = Box{0, 0, 0, 0}.padded(1e30);
  Buffer<std::uint64_t> counts(memory);
  counts.resize(blocks_.size());
  std::map<Key, std::size_t> users_done;

  std::size_t built = 0;
  for (auto& [key, block] : blocks_) {
    const Cut& parts = block.parts;
    std::vector<kernels::Instance> instances;
    for (const PlaneInstance& part : parts)
      instances.push_back(instance(part, part.share, everywhere));
    const kernels::InstancedStrokes source = list.upload(instances);
    if (source.size() > std::numeric_limits<std::uint32_t>::max()) throw kernels::OverBudget();
    const auto room = static_cast<std::size_t>(
        std::min(slack * block.expected + 1, static_cast<double>(source.size())));
    engine.draw().thin(source, block.grid, scratch, room, block.strokes.emplace(memory),
                       counts.span().slice(built++, 1));
    block.size = block.strokes.value().size();
    for (const PlaneInstance& part : parts) {
      if (is_one_stroke(part)) continue;
      if (Block& used = blocks_.at(key_of(part)); ++users_done[key_of(part)] == used.users)
        used.strokes.reset();
    }
  }

  kernels::HostReader<std::uint64_t> reader(memory);
  auto count = reader.read(counts.span()).begin();
  for (auto& [key, block] : blocks_) {
    if (*count > block.size) return false;
    block.size = *count++;
  }
  return true;
}

kernels::Instance ThinnedBlocks::instance(const PlaneInstance& occurrence, double ink,
                                          const Box& reach) const {
  const NodeTraits& node = graph_.traits(occurrence.node);
  const Pose& from = occurrence.pose;
  const double step = cutter_.step();
  const bool by_path = settings_.colour_mode == ColourMode::path;
  const auto start = static_cast<float>(by_path ? occurrence.start : 0);
  const auto share = static_cast<float>(by_path ? occurrence.share : 0);
  const Pose center = cutter_.middle(occurrence);
  const auto x = static_cast<float>(center.x * step);
  const auto y = static_cast<float>(-center.y * step);

  if (!is_one_stroke(occurrence)) {
    const Block& block = blocks_.at(key_of(occurrence));
    const auto [cos, sin] = graph_.headings().x_axis(from);
    const double shrink = from.scale / block.scale;
    const auto deeper = static_cast<float>(settings_.rule.per_depth * occurrence.depth);
    return {{{static_cast<float>(cos * shrink), static_cast<float>(-sin * shrink), x, y},
             start + deeper,
             by_path ? share : 1,
             static_cast<float>(ink),
             from.is_mirrored ? -1.0F : 1.0F},
            block.strokes.value().span().slice(0, block.size)};
  }

  const auto level = static_cast<float>(settings_.rule.of(
      0, {occurrence.depth + node.shallowest, -1, from.colour.then(node.first_colour)}));
  kernels::Stroke line{{x, y, x, y}, level + start, level + start + share, static_cast<float>(ink)};
  if (graph_[occurrence.node].is_straight) {
    const Pose to = graph_.headings().compose(from, graph_.hierarchy().net_move(occurrence.node));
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
