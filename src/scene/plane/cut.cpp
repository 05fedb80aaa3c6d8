#include "scene/plane/cut.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <limits>
#include <map>

#include "kernels/base/random.hpp"

namespace lsys {
namespace {

// Longer lines are opened further, so that clipping them loses no precision.
constexpr double kLongestLine = 1 << 20;
// Occurrences that are closer than this many pixels look like one.
constexpr double kSamePlace = 0.125;
// More overlapping nodes than this blacken a view many times over.
constexpr std::size_t kMostOpen = 8192;
// Most figures never draw a node twice in one place, so only short lists are searched for that.
constexpr std::size_t kFewOpen = 64;
constexpr std::size_t kEnoughToShowRepeats = 1024;

}  // namespace

double log2_ink_of(const Cut& cut) {
  double sum = -std::numeric_limits<double>::infinity();
  for (const Occurrence& occurrence : cut) sum = log2_of_sum(sum, occurrence.log2_ink);
  return sum;
}

Cutter::Cutter(const PlaneGraph& graph, const Frame& frame, double world_step, std::size_t most)
    : graph_(graph),
      step_(frame.scale * world_step),
      center_{frame.center_x / world_step, frame.center_y / world_step},
      half_view_{frame.half_reach(frame.projection().margin).x / step_,
                 frame.half_reach(frame.projection().margin).y / step_},
      most_(most) {}

const std::vector<Child>& Cutter::children(NodeId node) {
  const auto [entry, is_new] = children_.try_emplace(node);
  if (is_new) entry->second = graph_.children(node);
  return entry->second;
}

// Two boxes are apart exactly if an axis of one of them separates them.
bool Cutter::is_visible(const Occurrence& occurrence) const {
  const PlaneNode& node = graph_[occurrence.node];
  const double slack = node.size() * (graph_.is_tight() ? 1e-12 : 0.02);
  const Pose center = middle(occurrence);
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

bool Cutter::is_finished(const Occurrence& occurrence, double size) const {
  const NodeId node = occurrence.node;
  return graph_[node].height == 0 ||
         pixels(node, occurrence.state.scale) <= (graph_[node].is_straight ? kLongestLine : size);
}

Cut Cutter::whole() const {
  const PlaneNode& root = graph_[graph_.root()];
  const Occurrence whole{graph_.root(), 0, {-center_.x, -center_.y, 0}, 0, 1, root.log2_segments};
  return root.draws() && is_visible(whole) ? Cut{whole} : Cut{};
}

void Cutter::add_children_in_view(const Occurrence& parent, Cut& cut) {
  const double log2_copies = parent.log2_ink - graph_[parent.node].log2_segments;
  for (const Child& child : children(parent.node)) {
    const Occurrence occurrence{child.node,
                                parent.depth + child.depth,
                                graph_.headings().compose(parent.state, child.state),
                                parent.start + parent.share * child.start,
                                parent.share * child.share,
                                log2_copies + graph_[child.node].log2_segments};
    if (is_visible(occurrence)) cut.push_back(occurrence);
  }
}

Cut Cutter::first_cut(double size) {
  return open(whole(), size, most_, /*may_merge=*/true).value_or(Cut{});
}

std::optional<Cut> Cutter::finer_cut(const Cut& cut, double size, std::size_t most) {
  return open(cut, size, std::min(most, most_), /*may_merge=*/false);
}

std::optional<Cut> Cutter::open(const Cut& cut, double size, std::size_t most, bool may_merge) {
  Cut finished;
  std::map<std::size_t, Cut, std::greater<>> by_height;
  const auto add = [&](const Occurrence& occurrence) {
    const bool is_done = is_finished(occurrence, size);
    Cut& list = is_done ? finished : by_height[graph_[occurrence.node].height];
    list.push_back(occurrence);
    const std::size_t limit = is_done || !may_merge ? most : std::min(most, 2 * kMostOpen);
    if (list.size() > limit && may_merge) merge(list, limit / 2);
    return may_merge || list.size() <= limit;
  };
  if (!std::ranges::all_of(cut, add)) return std::nullopt;
  Cut opened;
  while (!by_height.empty()) {
    Cut parents = std::move(by_height.extract(by_height.begin()).mapped());
    if (may_repeat_ && parents.size() > kFewOpen) merge_repeats(parents);
    for (const Occurrence& parent : parents) {
      opened.clear();
      add_children_in_view(parent, opened);
      if (!std::ranges::all_of(opened, add)) return std::nullopt;
    }
  }
  if (has_repeats_) merge_repeats(finished);
  return finished;
}

void Cutter::merge_repeats(Cut& cut) {
  const std::size_t before = cut.size();
  merge_within(cut, 0);
  has_repeats_ |= cut.size() < before;
  may_repeat_ = has_repeats_ || before < kEnoughToShowRepeats;
}

void Cutter::merge(Cut& cut, std::size_t most) {
  if (merge_distance_ == 0) merge_within(cut, 0);
  for (double distance = std::max(merge_distance_ / 1.5, 1e-3); cut.size() > most;
       distance *= 1.5) {
    const std::size_t before = cut.size();
    merge_within(cut, distance);
    merge_distance_ = distance;
    has_sampled_ |= cut.size() < before;
    if (distance > 1e6) break;  // One of each node is left.
  }
}

void Cutter::merge_within(Cut& cut, double share_of_size) {
  std::unordered_map<std::uint64_t, std::size_t> places;
  places.reserve(cut.size());
  std::size_t kept = 0;
  for (const Occurrence& occurrence : cut) {
    const Pose center = middle(occurrence);
    const double size = graph_[occurrence.node].size() * center.scale;
    const double cell = std::max(share_of_size * std::exp2(std::logb(size)), kSamePlace / step_);
    const auto [cos, sin] = graph_.headings().x_axis(center);
    std::uint64_t place = std::uint64_t{occurrence.node} << 8 | center.colour.index << 1 |
                          (center.is_mirrored ? 1 : 0);
    if (share_of_size > 0) place ^= std::bit_cast<std::uint64_t>(std::logb(size));
    for (const double coordinate : {center.x, center.y, size / 2 * cos, size / 2 * sin}) {
      place = kernels::mix(place + kernels::kGoldenGamma) ^
              std::bit_cast<std::uint64_t>(std::floor(coordinate / cell + 0.5));
    }
    const auto [entry, is_new] = places.try_emplace(place, kept);
    if (is_new) {
      cut[kept++] = occurrence;
      continue;
    }
    // The stand-in takes what would show on top: the latest in the word, and the shallowest.
    Occurrence& stand_in = cut[entry->second];
    stand_in.start = std::max(stand_in.start, occurrence.start);
    stand_in.depth = std::min(stand_in.depth, occurrence.depth);
    stand_in.log2_ink = log2_of_sum(stand_in.log2_ink, occurrence.log2_ink);
  }
  cut.resize(kept);
}

}  // namespace lsys
