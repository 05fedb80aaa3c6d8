#include "scene/solid/solid_graph.hpp"

#include <algorithm>
#include <numbers>

#include "scene/camera.hpp"
#include "scene/solid/farthest.hpp"
#include "scene/solid/steered_ball.hpp"

namespace lsys {
namespace {

using kernels::kNothing;
using kernels::kTriangle;
using kernels::kTube;
using kernels::Steer;
using kernels::Vector3;

// The memory that a part takes here and on the device, with its share of a node.
constexpr std::size_t kBytesPerPart = 512;
constexpr std::uint32_t kGreatestHeight = 2048;
// Opening a node repeats each of its bends, so past this many, streaming is as quick.
constexpr std::size_t kMostSteers = 512;
// How many nodes the searches for all boxes may open.
constexpr std::size_t kBoxWork = 1 << 18;

constexpr std::array<Vector3, 3> kUnitVectors{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

/// `inner` is a part of the node that `outer` places.
SolidPart within(const SolidPart& outer, SolidPart inner) {
  inner.frame = outer.frame.then(inner.frame);
  inner.lineage = outer.lineage.then(inner.lineage);
  inner.width = kernels::width_after(outer.width, inner.width);
  if (Shape::is_shape(inner.node) && inner.node != kernels::kLimb)
    inner.amount *= safe_length(outer.frame.heading);
  return inner;
}

SolidPart placing(NodeId node, const kernels::Axes<double>& frame = {},
                  kernels::Lineage lineage = {}, float width = -1) {
  return {frame, lineage, {}, width, 0, node, Steer::none};
}

bool only_steers(const SolidPart& part) { return part.node == kNothing; }

}  // namespace

void SummedArea::add(const SummedArea& inner, double scale, float width) {
  const std::size_t kind = width < 0 ? 1 : 0;
  polygons += inner.polygons * scale * scale;
  shafts[0] += inner.shafts[0] * scale;
  shafts[kind] += inner.shafts[1] * scale * std::abs(width);
  ends[0] += inner.ends[0];
  ends[kind] += inner.ends[1] * width * width;
}

class SolidGraph::Builder {
 public:
  Builder(const SpaceGraph& walks, bool is_flat, std::size_t memory)
      : word_(walks.traits().graph()),
        is_flat_(is_flat),
        walks_(walks),
        uses_(word_.uses()),
        node_of_(word_.size().nodes),
        most_parts_(memory / kBytesPerPart),
        most_opened_(std::clamp<std::size_t>(kBoxWork / word_.size().edges, 6, 200)) {
    graph_.nodes_.resize(kNothing + 1);
    for (NodeId id = 0; Shape::is_shape(id); ++id) {
      const Shape& shape = Shape::of(id);
      SolidNode& node =
          graph_.nodes_[id] = {.center = shape.center(), .half = shape.half(), .radius = 1};
      if (!shape.has_width) continue;
      node.widths = {0, 1};
      node.area = {.shafts = {0, 1}, .ends = {0, std::numbers::pi / 4}};
      node.has_tubes = true;
    }
    const System& system = word_.grammar().system;
    graph_.has_limbs_ = lsys::has_limbs(system);
    const auto [cos, sin] = kernels::unit_vector(system.heading);
    const auto [x, y, z, susceptibility] = system.tropism.value_or(std::array<double, 4>{});
    graph_.steering_ = {{sin, cos, 0}, {x * cos + y * sin, y * cos - x * sin, z}};
    tropism_degrees_ = susceptibility / kernels::kRadiansPerDegree;
  }

  std::optional<SolidGraph> build() && {
    if (!walks_.draws(word_.root())) return std::nullopt;
    for (NodeId id = word_.leaves(); id <= word_.root(); ++id) {
      if (walks_.draws(id) && !dissolves(id)) node_of_[id] = group(settled(gather(id)));
    }
    graph_.whole_ = traits_[word_.root()];
    graph_.skins_ = skins_;
    return std::move(graph_);
  }

 private:
  /// A part, or a node of the word's graph that is yet to be turned into parts.
  struct Draft {
    enum class Kind {
      part,
      contents,  ///< The parts of a node that dissolves.
      stem,      ///< The bends that a node leaves the turtle with.
    };
    SolidPart part;
    Kind kind = Kind::part;

    bool draws() const {
      return kind == Kind::contents || (kind == Kind::part && !only_steers(part));
    }
  };

  /// A node that is used only once dissolves into its parent, so that a long chain of them can be
  /// grouped anew.
  bool dissolves(NodeId id) const { return uses_[id] == 1 && !traits_[id].steers; }

  /// The drafts of all that a node holds, in the order of the word.
  std::vector<Draft> gather(NodeId id) {
    std::vector<std::vector<Draft>> branches(1);  // Those that are open.
    const auto close_branch = [&] {
      std::vector<Draft> branch = std::move(branches.back());
      branches.pop_back();
      join(std::move(branch), branches.back());
    };
    std::span<const NodeTriangle> triangles = walks_.triangles(id);
    std::span<const NodeSurface> surfaces = walks_.surfaces(id);
    const std::span<const NodeId> children = word_.children(id);
    std::size_t passed = 0;
    walks_.for_each_part(id, walks_.first_pose(id), [&](std::size_t place, const auto& found) {
      for (; passed < place && traits_[id].steers; ++passed) {
        if (children[passed] == kOpen) branches.emplace_back();
        if (children[passed] == kClose) close_branch();
      }
      for (; !triangles.empty() && triangles[0].position == place;
           triangles = triangles.subspan(1)) {
        const NodeTriangle& one = triangles[0];
        branches.back().push_back(
            {placing(kTriangle, {one.b - one.a, one.c - one.a, {0, 0, 0}, one.a},
                     {.colour = one.colour, .is_polygon = 1})});
        branches.back().back().part.amount = one.breadth;
      }
      for (; !surfaces.empty() && surfaces[0].position == place; surfaces = surfaces.subspan(1)) {
        for (const SolidPart& part : parts_of(surfaces[0].surface))
          branches.back().push_back({part});
      }
      const auto& [child, depth, pose, start, share] = found;
      const SolidPart part = placing(
          child, pose.axes,
          {static_cast<float>(start), static_cast<float>(share), depth, pose.colour}, pose.width);
      if (walks_.draws(child)) branches.back().push_back(draft_of(part));
      if (traits_[child].stem_steers) branches.back().push_back({part, Draft::Kind::stem});
    });
    while (branches.size() > 1) close_branch();
    return std::move(branches[0]);
  }

  /// A node stands for the mesh, unless that occurs only once or is stretched, as no node can be.
  std::vector<SolidPart> parts_of(const PlacedSurface& surface) {
    const auto& [x, y, z, origin] = surface.frame;
    const auto is_as_long = [&, scale = surface.scale()](const Vector3& axis) {
      return safe_length(axis) > (1 - 1e-6) * scale;
    };
    const SolidPart whole = placing(kNothing, surface.frame, {.colour = surface.colour});
    if (!surface.is_shared || !is_as_long(x) || !is_as_long(y) || !is_as_long(z)) {
      std::vector<SolidPart> parts = skins_->parts_of(surface);
      for (SolidPart& part : parts) part = within(whole, part);
      if (skins_->all.size() > most_parts_) throw TooIntricate();
      return parts;
    }
    const auto [entry, is_new] = node_of_mesh_.try_emplace({surface.mesh.get(), surface.texture});
    if (is_new && graph_.parts_.size() + surface.mesh->finest().corners.size() > most_parts_)
      throw TooIntricate();
    if (is_new) entry->second = group(skins_->parts_of(surface));
    return {placing(entry->second, whole.frame, whole.lineage)};
  }

  Draft draft_of(SolidPart part) const {
    const NodeId child = part.node;
    if (word_.is_leaf(child)) {
      part.node = graph_.has_limbs_ && word_.command(child).amount != 0 ? kernels::kLimb : kTube;
      const TubeWidths end = word_.sequels(child).value_or(TubeWidths{0, 1});
      part.amount = end.set;
      part.frame.up = part.frame.up * end.inherited;
      part.frame.heading = part.frame.heading * word_.command(child).amount;
      return {part};
    }
    if (dissolves(child)) return {part, Draft::Kind::contents};
    part.node = node_of_[child];
    const std::span<const SolidPart> inner = graph_.parts(part.node);
    return {inner.size() == 1 && inner[0].steer == Steer::none ? within(part, inner[0]) : part};
  }

  /// The bends within a branch must not reach what follows it, so such a branch becomes a node.
  void join(std::vector<Draft> branch, std::vector<Draft>& parent) {
    while (!branch.empty() && !branch.back().draws()) branch.pop_back();
    if (std::ranges::all_of(branch, &Draft::draws)) {
      parent.insert(parent.end(), branch.begin(), branch.end());
      return;
    }
    std::vector<SolidPart> parts = settled(std::move(branch));
    if (parts.size() == 2 && graph_[parts[1].node].is_steered && parts[1].steer == Steer::none &&
        std::ranges::equal(std::bit_cast<std::array<double, 12>>(parts[0].frame),
                           std::bit_cast<std::array<double, 12>>(parts[1].frame))) {
      parts[1].steer = parts[0].steer;  // As in [$A], which is common.
      parts[1].amount = parts[0].amount;
      return parent.push_back({parts[1]});
    }
    // Its origin is where the turtle was last steered.
    const auto last = std::ranges::find_if_not(parent.rbegin(), parent.rend(), &Draft::draws);
    kernels::Axes<double> origin;
    if (last != parent.rend()) origin = settled_stem(last->part).back().frame;
    for (SolidPart& part : parts) part.frame = inverse_of(origin).then(part.frame);
    parent.push_back({placing(group(std::move(parts)), origin)});
  }

  std::vector<SolidPart> settled(std::vector<Draft> drafts) {
    while (!drafts.empty() && !drafts.back().draws()) drafts.pop_back();
    std::vector<SolidPart> parts;
    for (std::ranges::reverse(drafts); !drafts.empty();) {
      const Draft next = drafts.back();
      drafts.pop_back();
      if (next.kind == Draft::Kind::part) {
        parts.push_back(next.part);
      } else if (next.kind == Draft::Kind::stem) {
        std::ranges::copy(settled_stem(next.part), std::back_inserter(parts));
      } else {
        const std::vector<Draft> inner = gather(next.part.node);
        for (auto one = inner.rbegin(); one != inner.rend(); ++one)
          drafts.push_back({within(next.part, one->part), one->kind});
      }
      if (graph_.parts_.size() + parts.size() > most_parts_) throw TooIntricate();
    }
    if (std::ranges::count_if(parts, only_steers) > std::ptrdiff_t{kMostSteers})
      throw TooIntricate();
    return parts;
  }

  /// The bends outside the brackets of the word's node that `whole` places. There is at least one.
  std::vector<SolidPart> settled_stem(const SolidPart& whole) const {
    std::vector<SolidPart> bends;
    for (std::vector<SolidPart> open{whole}; !open.empty();) {
      const SolidPart next = open.back();
      open.pop_back();
      if (word_.is_leaf(next.node)) {
        const Command command = word_.command(next.node);
        SolidPart& bend =
            bends.emplace_back(placing(kNothing, next.frame.then(walks_.net_move(next.node).axes)));
        bend.steer = command.action == Action::level  ? Steer::level
                     : command.action == Action::bend ? Steer::droop
                                                      : Steer::tropism;
        bend.amount = bend.steer == Steer::droop   ? command.amount
                      : bend.steer == Steer::level ? command.share
                                                   : tropism_degrees_ * command.share;
        if (bends.size() > kMostSteers || !(safe_length(bend.frame.heading) > 1e-100))
          throw TooIntricate();
        continue;
      }
      const auto older = std::ssize(open);
      walks_.for_each_pose(next.node, {},
                           [&](std::size_t i, const auto& state, std::uint32_t depth) {
                             const NodeId child = word_.children(next.node)[i];
                             if (depth == 0 && traits_[child].stem_steers)
                               open.push_back(placing(child, next.frame.then(state.axes)));
                           });
      std::reverse(open.begin() + older, open.end());
    }
    return bends;
  }

  NodeId group(std::vector<SolidPart> parts) {
    const auto drawn =
        static_cast<std::size_t>(std::ssize(parts) - std::ranges::count_if(parts, only_steers));
    if (drawn <= kernels::kMostParts) return add_node(parts);
    const std::size_t ways = std::min<std::size_t>(drawn / 6 + 1, 6);
    std::vector<SolidPart> clusters;
    if (is_flat_ || drawn < parts.size()) {
      split_in_order(parts, (drawn + ways - 1) / ways, clusters);
    } else {
      split_by_place(parts, ways, clusters);
    }
    return add_node(clusters);
  }

  /// Each cluster draws `most` neighbouring parts, and is followed by the bends among them.
  void split_in_order(std::span<const SolidPart> parts, std::size_t most,
                      std::vector<SolidPart>& clusters) {
    kernels::Axes<double> origin;
    while (!parts.empty()) {
      std::vector<SolidPart> cluster;
      for (std::size_t drawn = 0; drawn < most && cluster.size() < parts.size();) {
        SolidPart& part = cluster.emplace_back(parts[cluster.size()]);
        part.frame = inverse_of(origin).then(part.frame);
        drawn += only_steers(part) ? 0 : 1;
      }
      const std::span<const SolidPart> taken = parts.first(cluster.size());
      parts = parts.subspan(cluster.size());
      clusters.push_back(placing(group(std::move(cluster)), origin));
      for (const SolidPart& part : taken) {
        if (only_steers(part) && !parts.empty()) origin = clusters.emplace_back(part).frame;
      }
    }
  }

  /// Makes that many clusters, by halving along the axis that the parts spread most on.
  void split_by_place(std::span<SolidPart> parts, std::size_t ways,
                      std::vector<SolidPart>& clusters) {
    if (ways == 1) return clusters.push_back(placing(group({parts.begin(), parts.end()})));
    const auto before = [&](const Vector3& axis) {
      return [&, axis](const SolidPart& left, const SolidPart& right) {
        return axis.dot(middle_of(left)) < axis.dot(middle_of(right));
      };
    };
    const auto spread = [&](const Vector3& axis) {
      const auto [low, high] = std::minmax_element(parts.begin(), parts.end(), before(axis));
      return axis.dot(middle_of(*high) - middle_of(*low));
    };
    const std::size_t first = parts.size() * (ways / 2) / ways;
    std::ranges::nth_element(parts, parts.begin() + static_cast<std::ptrdiff_t>(first),
                             before(std::ranges::max(kUnitVectors, {}, spread)));
    split_by_place(parts.first(first), ways / 2, clusters);
    split_by_place(parts.subspan(first), ways - ways / 2, clusters);
  }

  Vector3 middle_of(const SolidPart& part) const {
    return graph_.overflows() ? Vector3{} : part.frame.point(graph_[part.node].center);
  }

  NodeId add_node(const std::vector<SolidPart>& parts) {
    SolidNode node{.parts = {static_cast<std::uint32_t>(graph_.parts_.size()),
                             static_cast<std::uint32_t>(parts.size())},
                   .log2_shapes = -std::numeric_limits<double>::infinity()};
    // A bend only turns the turtle, so the length of the way there bounds it in any pose.
    Vector3 last_bend{0, 0, 0};
    double to_last_bend = 0;
    for (const SolidPart& part : parts) {
      const SolidNode& inner = graph_[part.node];
      const double way = to_last_bend + safe_length(part.frame.position - last_bend);
      node.is_steered |= inner.is_steered || part.steer != Steer::none;
      if (only_steers(part)) {
        last_bend = part.frame.position;
        to_last_bend = way;
        continue;
      }
      const Shape* const shape = Shape::is_shape(part.node) ? &Shape::of(part.node) : nullptr;
      const double scale =
          shape != nullptr ? shape->radius_in(part.frame) : safe_length(part.frame.heading);
      const double radius = way + inner.radius * scale;
      node.radius = std::isnan(radius) ? HUGE_VAL : std::max(node.radius, radius);
      node.height = std::max(node.height, inner.height + 1);
      const bool is_limb = part.node == kernels::kLimb;
      const TubeWidths end{
          static_cast<float>(part.amount),
          static_cast<float>(safe_length(part.frame.up) / (safe_length(part.frame.left) + 1e-300))};
      node.widths =
          node.widths | (is_limb ? inner.widths | end : inner.widths).entered_with(part.width);
      node.broadest = std::max(node.broadest,
                               shape != nullptr && !is_limb ? part.amount : inner.broadest * scale);
      node.area.add(inner.area, scale, part.width);
      if (shape != nullptr) node.area.polygons += shape->area_in(part.frame);
      node.has_tubes |= inner.has_tubes;
      node.log2_shapes = log2_of_sum(node.log2_shapes, inner.log2_shapes);
    }
    graph_.parts_.insert(graph_.parts_.end(), parts.begin(), parts.end());
    graph_.nodes_.push_back(node);
    if (graph_.overflows()) return graph_.root();
    if (node.height > kGreatestHeight) throw TooIntricate();
    enclose(graph_.nodes_.back());
    if (node.is_steered) graph_.nodes_.back().ball = steered_ball(graph_, parts);
    return graph_.root();
  }

  void enclose(SolidNode& latest) const {
    Vector3 high{0, 0, 0};
    Vector3 low{0, 0, 0};
    for (const Vector3& axis : kUnitVectors) {
      const auto reach = [&](double sign) {
        return farthest_unsteered(graph_, {.direction = axis * sign,
                                           .tolerance = latest.radius / 64,
                                           .most_opened = most_opened_})
            .bound;
      };
      high = high + axis * reach(1);
      low = low - axis * reach(-1);
    }
    latest.center = (high + low) * 0.5;
    latest.half = (high - low) * 0.5;
  }

  const WordGraph& word_;
  bool is_flat_;
  const SpaceGraph& walks_;
  const GraphTraits& traits_ = walks_.traits();
  std::vector<std::uint32_t> uses_;
  std::vector<NodeId> node_of_;  // By node of the word.
  std::size_t most_parts_;
  std::size_t most_opened_;
  double tropism_degrees_;
  std::shared_ptr<GraphSkins> skins_ = std::make_shared<GraphSkins>(word_.grammar().shapes);
  std::map<std::pair<const SurfaceMesh*, std::uint32_t>, NodeId> node_of_mesh_;
  SolidGraph graph_;
};

std::optional<SolidGraph> SolidGraph::of(const GraphTraits& traits,
                                         std::span<const kernels::Axes<double>> net_moves,
                                         bool is_flat, std::size_t memory) {
  if (traits.graph().size().edges == 0) return std::nullopt;
  try {
    const SpaceGraph walks(traits, net_moves);
    return Builder(walks, is_flat, memory).build();
  } catch (const TooIntricate&) {
    return std::nullopt;
  }
}

std::vector<SolidPart> SolidGraph::steered_parts(NodeId id) const {
  std::vector<SolidPart> relative;
  std::optional<kernels::Axes<double>> to_last_bend;
  for (const SolidPart& part : parts(id)) {
    relative.push_back(part);
    if (to_last_bend) relative.back().frame = to_last_bend->then(part.frame);
    if (only_steers(part)) to_last_bend = inverse_of(part.frame);
  }
  return relative;
}

}  // namespace lsys
