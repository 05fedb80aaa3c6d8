// Level of detail from the bottom up: a block of strokes for each node of a cut, built from its
// children's blocks and thinned to the resolution of the picture.
#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "backends/draw_passes.hpp"
#include "scene/plane/cut.hpp"

namespace lsys {

struct DetailSettings {
  ColourMode colour_mode;
  int colours;  ///< How many of the turtle's colour indices differ. The rest repeat them.
  kernels::ShadeRule rule;
  double block_size;  ///< The largest node of the cut, in pixels.
  double cell;        ///< The grid that such a node is thinned on, in pixels.
  bool by_direction;  ///< Whether a cell keeps a stroke for each direction, or just one.
};

/// Upper estimates, made without building anything.
struct DetailCost {
  double thinned = 0;  ///< Strokes that go into thinnings.
  double strokes = 0;  ///< Strokes that the cut yields.
  double bytes = 0;
};

/// A block is in pixels from the centre of its node's box, with y down, at the largest scale that
/// it is used at. A node has one for each colour that it is entered with.
class ThinnedBlocks {
 public:
  /// `cutter` must outlive the building.
  ThinnedBlocks(Cutter& cutter, const Cut& cut, const DetailSettings& settings);

  const DetailCost& cost() const { return cost_; }

  void build(Engine& engine);

  /// After `build`. It has no strokes if it lies outside `reach`, which is relative to the centre
  /// of the view, like the result. `ink` is the occurrence's share of the picture's ink.
  kernels::Instance instance(const PlaneInstance& occurrence, double ink, const Box& reach) const;

 private:
  using Key = std::pair<NodeId, std::uint8_t>;

  struct Block {
    double scale = 0;
    Cut parts;
    std::size_t users = 0;
    double expected = 0;
    /// It is sized by the estimate. A GPU's count of strokes includes gaps, and would give it
    /// another table, and so another picture, than a CPU.
    kernels::ThinGrid grid{};
    std::optional<Buffer<kernels::Stroke>> strokes;
    std::size_t size = 0;  ///< With any gaps, until all blocks are built.
  };

  Key key_of(const PlaneInstance& occurrence) const;
  /// The children of a block, in its frame.
  Cut parts_of(const Key& key) const;
  bool is_one_stroke(const PlaneInstance& occurrence) const;
  double cell_of(const Key& key) const;
  double segment_pixels(const Key& key) const;
  double cells_in(const Key& key) const;
  /// Gives each block `slack` times the room that it is expected to need. Returns whether that
  /// sufficed.
  bool try_build(Engine& engine, double slack);
  void estimate(const Cut& cut);
  kernels::ThinGrid grid_for(const Key& key, std::size_t strokes) const;

  Cutter& cutter_;
  const PlaneGraph& graph_;
  DetailSettings settings_;
  std::map<Key, Block> blocks_;  // Children come before parents.
  std::optional<Buffer<kernels::Stroke>> unit_line_;
  DetailCost cost_;
};

/// Instances on a device, as a stroke source.
class InstanceList {
 public:
  explicit InstanceList(kernels::Memory& memory) : instances_(memory), offsets_(memory) {}

  /// Valid until the next call.
  kernels::InstancedStrokes upload(std::span<const kernels::Instance> instances);

 private:
  Buffer<kernels::Instance> instances_;
  Buffer<std::uint64_t> offsets_;
};

}  // namespace lsys
