#include "export/mesh/repeated_parts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "graph/merge_alike.hpp"

namespace lsys {
namespace {

constexpr double kBytesPerShape = 300;
// The cost of one more occurrence, in bytes of file. It is about twice what its nodes take, since
// each also becomes an object in the program that reads it.
constexpr double kBytesPerOccurrence = 600;
constexpr double kBytesPerPartHeader = 1500;
constexpr std::size_t kBytesPerVariant = 200;

}  // namespace

std::string RepeatedParts::obstacle(Scene& scene) {
  const Options& options = scene.whole().options();
  if (has_range(options)) return "--range cuts through them";
  if (scene.system().style.shade == Shade::path || scene.system().style.shade == Shade::view)
    return "--shade path gives each a colour of its own";
  if (scene.features().has_smooth_limbs) return "its limbs are smooth";
  if (scene.features().changes_scale) return "its turtle scales or mirrors";
  if (scene.plan().has_graph && scene.features().is_affine) return "";
  return scene.rules().repeats() || scene.rules().has_contexts()
             ? "it has no graph"
             : "it is random, and has no --variants";
}

RepeatedParts::RepeatedParts(Scene& scene, const Looks& looks)
    : system_(scene.system()),
      looks_(looks),
      word_(merge_alike(scene.word_graph())),
      walks_(traits_) {
  find_variants(scene.options().memory / 4);
  const double all = std::min(variants_[0].shapes, 0x1p60);
  double best = 2 * all;
  choose_parts(best);
  double fewest_bytes = bytes_;
  for (int power = 1; std::exp2(power) < all; ++power) {
    choose_parts(std::exp2(power));
    if (bytes_ < fewest_bytes) best = std::exp2(power);
    fewest_bytes = std::min(fewest_bytes, bytes_);
  }
  choose_parts(best);
}

kernels::Attributes RepeatedParts::attributes_of(const Entry& entry) const {
  return {entry.depth, entry.width, {static_cast<std::uint8_t>(entry.colour)}};
}

RepeatedParts::Entry RepeatedParts::enter(const Entry& parent, NodeId child,
                                          const SpaceGraph::Pose& state,
                                          std::uint32_t depth) const {
  const Frame& frame = looks_.frame();
  const kernels::Attributes attributes =
      attributes_of(parent).then({depth, state.width, state.colour});
  const std::uint32_t colour = attributes.colour.index % frame.distinct_colours;
  return {child, attributes.width, frame.colour_mode == ColourMode::turtle ? colour : 0,
          frame.colour_mode == ColourMode::depth ? attributes.depth : 0};
}

void RepeatedParts::find_variants(std::size_t memory) {
  variants_.push_back({.entry = {word_.root(), -1, 0, 0}, .occurrences = 1});
  std::map<Entry, PartId> numbers;
  std::size_t bytes = 0;
  for (PartId parent = 0; parent < variants_.size(); ++parent) {
    const Entry entry = variants_[parent].entry;
    if (word_.is_leaf(entry.node)) continue;
    walks_.for_each_child(entry.node, [&](NodeId child, const auto& state, std::uint32_t depth) {
      const auto [found, is_new] =
          numbers.try_emplace(enter(entry, child, state, depth), variants_.size());
      if (is_new) variants_.push_back({found->first});
      variants_[parent].children.push_back(found->second);
      bytes += 2 * sizeof(PartId) + (is_new ? kBytesPerVariant : 0);
      if (bytes > memory) throw TooIntricate();
    });
  }
  children_first_.resize(variants_.size());
  std::iota(children_first_.begin(), children_first_.end(), 0);
  std::ranges::stable_sort(children_first_, {},
                           [&](PartId part) { return variants_[part].entry.node; });
  for (const PartId part : children_first_) {
    variants_[part].shapes = own_shapes(variants_[part]);
    for (const PartId child : variants_[part].children)
      variants_[part].shapes += variants_[child].shapes;
  }
  for (auto part = children_first_.rbegin(); part != children_first_.rend(); ++part) {
    for (const PartId child : variants_[*part].children)
      variants_[child].occurrences += variants_[*part].occurrences;
  }
}

double RepeatedParts::own_shapes(const Variant& variant) const {
  const NodeId node = variant.entry.node;
  return word_.is_leaf(node) ? 1 : static_cast<double>(walks_.triangles(node).size()) / 3;
}

void RepeatedParts::choose_parts(double least_shapes) {
  bytes_ = occurrences_ = 0;
  std::vector<double> held(variants_.size());
  for (const PartId part : children_first_) {
    Variant& variant = variants_[part];
    held[part] = own_shapes(variant);
    for (const PartId child : variant.children)
      held[part] += variants_[child].is_part ? 0 : held[child];
    variant.is_part = part == 0 || (variant.occurrences > 1 && variant.shapes >= least_shapes);
    if (!variant.is_part) continue;
    occurrences_ += variant.occurrences;
    bytes_ += kBytesPerPartHeader + held[part] * kBytesPerShape +
              variant.occurrences * kBytesPerOccurrence;
  }
}

void RepeatedParts::walk(PartId part, const std::function<void(const Visit&, bool)>& visit) const {
  for (std::vector<Visit> pending{{part, {}, 0}}; !pending.empty();) {
    const Visit next = pending.back();
    pending.pop_back();
    const Variant& variant = variants_[next.variant];
    const bool is_other_part = variant.is_part && next.variant != part;
    visit(next, is_other_part);
    if (is_other_part || variant.children.empty()) continue;
    const auto older = std::ssize(pending);
    auto child = variant.children.begin();
    walks_.for_each_child(
        variant.entry.node, [&](NodeId /*node*/, const auto& state, std::uint32_t depth) {
          pending.push_back({*child++, next.axes.then(state.axes), next.depth + depth});
        });
    std::reverse(pending.begin() + older, pending.end());
  }
}

std::map<RepeatedParts::PartId, std::vector<kernels::Axes<double>>> RepeatedParts::places() const {
  std::map<PartId, std::vector<kernels::Axes<double>>> places{{0, {first_axes(system_)}}};
  for (auto part = children_first_.rbegin(); part != children_first_.rend(); ++part) {
    if (!variants_[*part].is_part) continue;
    walk(*part, [&](Visit inner, bool is_other_part) {
      if (!is_other_part) return;
      inner.axes.position = inner.axes.position * system_.step;
      std::vector<kernels::Axes<double>>& found = places[inner.variant];
      for (const auto& outer : places[*part]) found.push_back(outer.then(inner.axes));
    });
  }
  return places;
}

void RepeatedParts::stream_rods(PartId part, const std::function<void(const Rod&)>& sink) const {
  walk(part, [&](const Visit& inner, bool is_other_part) {
    const Entry& entry = variants_[inner.variant].entry;
    if (is_other_part || !word_.is_leaf(entry.node)) return;
    const auto [x0, y0, z0] = inner.axes.position * system_.step;
    const auto [x1, y1, z1] =
        inner.axes.point({word_.command(entry.node).amount, 0, 0}) * system_.step;
    Rod rod = looks_.rod({x0, y0, z0, x1, y1, z1}, attributes_of(entry), 0);
    rod.depth = inner.depth;
    sink(rod);
  });
}

void RepeatedParts::stream_polygons(
    PartId part, const std::function<void(std::span<const kernels::Vector3>, Color)>& sink) const {
  walk(part, [&](const Visit& inner, bool is_other_part) {
    if (is_other_part) return;
    const Entry& entry = variants_[inner.variant].entry;
    const auto placed = [&](const kernels::Vector3& point) {
      return inner.axes.point(point) * system_.step;
    };
    for (const auto& [a, b, c, colour, breadth, place] : walks_.triangles(entry.node)) {
      sink(std::array{placed(a), placed(b), placed(c)},
           looks_.of_polygon(attributes_of(entry).colour.then(colour).index));
    }
  });
}

}  // namespace lsys
