// A figure as parts that repeat. A part is a node of the graph, with the width and colour that it
// is entered with. It holds all that the node draws, except for the parts within it.
#pragma once

#include <compare>
#include <functional>
#include <map>
#include <vector>

#include "export/mesh/looks.hpp"
#include "scene/solid/space_graph.hpp"

namespace lsys {

class RepeatedParts {
 public:
  /// Why the scene's figure cannot be split into parts. Empty if it may be.
  static std::string obstacle(Scene& scene);

  /// Chooses the parts that make the smallest file. Throws TooIntricate if that takes more than the
  /// memory budget.
  RepeatedParts(Scene& scene, const Looks& looks);
  RepeatedParts(const RepeatedParts&) = delete;
  RepeatedParts& operator=(const RepeatedParts&) = delete;

  double estimated_bytes() const { return bytes_; }
  double occurrences() const { return occurrences_; }

  using PartId = std::uint32_t;
  /// Where each occurs, in world units.
  std::map<PartId, std::vector<kernels::Axes<double>>> places() const;

  // In the part's own frame, in world units.

  void stream_rods(PartId part, const std::function<void(const Rod&)>& sink) const;
  void stream_polygons(
      PartId part, const std::function<void(std::span<const kernels::Vector3>, Color)>& sink) const;

 private:
  /// A node, and those attributes of the turtle that show in it.
  struct Entry {
    NodeId node;
    float width;
    std::uint32_t colour;
    std::uint32_t depth;

    // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 misreads the comparison that it generates.
    auto operator<=>(const Entry&) const = default;
  };

  struct Variant {
    Entry entry;
    std::vector<PartId> children{};  ///< One for each child of the node that draws.
    double occurrences = 0;
    double shapes = 0;
    bool is_part = false;
  };

  struct Visit {
    PartId variant;
    kernels::Axes<double> axes;  ///< In steps.
    std::uint32_t depth;
  };

  Entry enter(const Entry& parent, NodeId child, const SpaceGraph::Pose& state,
              std::uint32_t depth) const;
  void find_variants(std::size_t memory);
  double own_shapes(const Variant& variant) const;
  void choose_parts(double least_shapes);
  /// Visits, in word order, the part, all that it holds, and the parts directly within it.
  void walk(PartId part, const std::function<void(const Visit&, bool is_other_part)>& visit) const;
  kernels::Attributes attributes_of(const Entry& entry) const;

  const System& system_;
  const Looks& looks_;
  WordGraph word_;
  GraphTraits traits_{word_};
  SpaceGraph walks_;
  std::vector<Variant> variants_;  // The root comes first.
  std::vector<PartId> children_first_;
  double bytes_ = 0;
  double occurrences_ = 0;
};

}  // namespace lsys
