#include "scene/plane/cut.hpp"

#include <cmath>
#include <limits>

namespace lsys {
namespace {

// Longer lines are opened further, so that clipping them loses no precision.
constexpr double kLongestLine = 1 << 20;
// Instances that are closer than this many pixels look like one.
constexpr double kSamePlace = 0.125;
// More overlapping nodes than this blacken a view many times over.
constexpr std::size_t kMostOpen = 8192;
// Most figures never draw a node twice in one place, so only short lists are searched for that.
constexpr std::size_t kFewOpen = 64;
constexpr std::size_t kEnoughToShowRepeats = 1024;

}  // namespace

double log2_ink_of(const Cut& cut) {
  double sum = -std::numeric_limits<double>::infinity();
  for (const PlaneInstance& instance : cut) sum = log2_of_sum(sum, instance.log2_ink);
  return sum;
}

Cutter::Cutter(const PlaneGraph& graph, const Frame& frame, double world_step, std::size_t most,
               std::function<void()> poll)
    : graph_(graph),
      step_(frame.scale * world_step),
      center_{frame.center_x / world_step, frame.center_y / world_step},
      half_view_{frame.half_reach(frame.projection().margin).x / step_,
                 frame.half_reach(frame.projection().margin).y / step_},
      most_(most),
      poll_(std::move(poll)) {}

const Cut& Cutter::children(NodeId node) {
  const auto [entry, is_new] = children_.try_emplace(node);
  Cut& drawing = entry->second;
  if (!is_new) return drawing;
  graph_.hierarchy().for_each_part(node, {}, [&](std::size_t /*position*/, const auto& part) {
    const NodeTraits& traits = graph_.traits(part.node);
    if (traits.has_segments) drawing.push_back({part, traits.log2_segments});
  });
  return drawing;
}

// Two boxes are apart exactly if an axis of one of them separates them.
bool Cutter::is_visible(const PlaneInstance& instance) const {
  const PlaneNode& node = graph_[instance.node];
  const double slack = node.size() * (graph_.is_tight() ? 1e-12 : 0.02);
  const Pose center = middle(instance);
  const double half_x = (node.box.width() / 2 + slack) * center.scale;
  const double half_y = (node.box.height() / 2 + slack) * center.scale;
  const double x = center.x;
  const double y = center.y;
  const auto [cos, sin] = graph_.headings().x_axis(center);
  const double c = std::abs(cos);
  const double s = std::abs(sin);
  return std::abs(x) <= half_view_.x + c * half_x + s * half_y &&
         std::abs(y) <= half_view_.y + s * half_x + c * half_y &&
         std::abs(x * cos + y * sin) <= half_x + c * half_view_.x + s * half_view_.y &&
         std::abs(y * cos - x * sin) <= half_y + s * half_view_.x + c * half_view_.y;
}

Cut Cutter::first_cut(double size) {
  const NodeTraits& root = graph_.traits(graph_.root());
  const PlaneInstance whole{{graph_.root(), 0, {-center_.x, -center_.y}, 0, 1}, root.log2_segments};
  if (!root.has_segments || !is_visible(whole)) return {};
  return reach({whole}, {size, most_, /*may_merge=*/true}).value_or(Cut{});
}

std::optional<Cut> Cutter::finer_cut(const Cut& cut, double size, std::size_t most) {
  return reach(cut, {size, std::min(most, most_), /*may_merge=*/false});
}

std::optional<Cut> Cutter::reach(const Cut& cut, Goal goal) {
  goal_ = std::move(goal);
  waiting_.clear();
  for (const PlaneInstance& instance : cut) sort_in(instance);
  descend();
  if (goal_.is_missed) return std::nullopt;
  if (has_repeats_) merge_repeats(goal_.finished);
  return std::move(goal_.finished);
}

void Cutter::resume(Cut& parents) {
  poll_();
  if (may_repeat_ && parents.size() > kFewOpen) merge_repeats(parents);
}

void Cutter::open(const PlaneInstance& parent, Cut& /*next*/) {
  if (goal_.is_missed) return;
  const double log2_copies = parent.log2_ink - graph_.traits(parent.node).log2_segments;
  for (const PlaneInstance& child : children(parent.node)) {
    const PlaneInstance instance{
        {child.node, parent.depth + child.depth, graph_.headings().compose(parent.pose, child.pose),
         parent.start + parent.share * child.start, parent.share * child.share},
        log2_copies + child.log2_ink};
    if (is_visible(instance)) sort_in(instance);
  }
}

void Cutter::sort_in(const PlaneInstance& instance) {
  const std::uint32_t height = graph_.traits(instance.node).height;
  const double largest = graph_[instance.node].is_straight ? kLongestLine : goal_.size;
  const bool is_done = height == 0 || pixels(instance.node, instance.pose.scale) <= largest;
  Cut& list = is_done ? goal_.finished : waiting_[height];
  list.push_back(instance);
  const std::size_t limit =
      is_done || !goal_.may_merge ? goal_.most : std::min(goal_.most, 2 * kMostOpen);
  if (list.size() <= limit) return;
  if (goal_.may_merge) return merge(list, limit / 2);
  goal_.is_missed = true;
}

void Cutter::merge_repeats(Cut& cut) {
  const std::size_t before = cut.size();
  merge_within(cut, 0);
  has_repeats_ |= cut.size() < before;
  may_repeat_ = has_repeats_ || before < kEnoughToShowRepeats;
}

void Cutter::merge(Cut& cut, std::size_t most) {
  thinner_.thin([&] { return cut.size() > most; }, [&](double cell) { merge_within(cut, cell); });
}

void Cutter::merge_within(Cut& cut, double share_of_size) const {
  poll_();
  const auto key_of = [&](const PlaneInstance& instance) {
    const Pose center = middle(instance);
    const double size = graph_[instance.node].size() * center.scale;
    const double cell = std::max(share_of_size * std::exp2(std::logb(size)), kSamePlace / step_);
    const auto [cos, sin] = graph_.headings().x_axis(center);
    CellKey key(std::uint64_t{instance.node} << 9 | center.colour.index << 1 |
                (center.is_mirrored ? 1 : 0));
    if (share_of_size > 0) key.add(std::logb(size));
    for (const double length : {center.x, center.y, size / 2 * cos, size / 2 * sin})
      key.add(length / cell);
    return key.value();
  };
  // The one that stays takes what would show on top: the latest in the word, and the shallowest.
  merge_by_key(cut, key_of, [](PlaneInstance& kept, const PlaneInstance& later) {
    kept.start = std::max(kept.start, later.start);
    kept.depth = std::min(kept.depth, later.depth);
    kept.log2_ink = log2_of_sum(kept.log2_ink, later.log2_ink);
    return true;
  });
}

}  // namespace lsys
