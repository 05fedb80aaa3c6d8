// A figure with no graph, derived once into buffers that stay on the device. What does not fit the
// memory is kept only in its coarser levels, and is derived again where a view needs more.
#pragma once

#include <optional>
#include <vector>

#include "picture/run_keeper.hpp"
#include "picture/solid/polygon_batch.hpp"
#include "scene/scene.hpp"

namespace lsys {

/// How coarse a view lets a run be, as the side of a cell in world units. Nothing if it is unseen.
using CellWanted = std::function<std::optional<double>(const kernels::Run& run)>;

struct KeptPart {
  KeptSlice slice;
  const kernels::Run* run;
  std::uint64_t first_index;
  float weight;  ///< How many segments each stands for.
};

class KeptFigure {
 public:
  /// Derives it, and gives the scene its extent. It must not outlive the scene.
  explicit KeptFigure(Scene& scene);

  /// The parts of the runs in view, in word order. Without `may_derive` they can be coarser than
  /// wanted.
  std::vector<KeptPart> parts(const CellWanted& wanted, bool may_derive);

  /// Derives again all that the chosen runs lack. Returns false if that does not fit the memory.
  bool complete(const std::function<bool(const kernels::Run&)>& is_chosen);

  /// The figure's polygons. Null if they did not fit the memory.
  const std::vector<PolygonBatch>* polygons() const { return has_polygons_ ? &polygons_ : nullptr; }

 private:
  struct KeptRun {
    kernels::Run run;
    KeptSlice coarse;
    KeptSlice fine;  // Empty, unless a view has needed more.

    const KeptSlice& best() const { return fine.count > 0 ? fine : coarse; }
  };

  /// The numbers of runs, and how many segments each should have.
  using Shortfall = std::map<std::size_t, std::uint32_t>;

  void derive(const RunPolicy& policy);
  kernels::Extent keep_polygons();
  static std::size_t total(const Shortfall& lacking);
  std::size_t fine_room() const;
  Shortfall shortfall(const CellWanted& wanted) const;
  void refine(const CellWanted& wanted);

  Scene& scene_;
  std::size_t budget_;
  Bookmarks bookmarks_;
  std::vector<KeptRun> runs_;
  std::size_t fine_segments_ = 0;
  Shortfall denied_;  // What the latest view went without, so that it is not asked for again.
  std::vector<PolygonBatch> polygons_;
  bool has_polygons_ = true;
  std::size_t coarse_segments_ = 0;
  std::size_t polygon_bytes_ = 0;
};

}  // namespace lsys
