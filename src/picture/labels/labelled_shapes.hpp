#pragma once

#include "kernels/draw/labels/labels.hpp"
#include "scene/organs.hpp"
#include "scene/skin_table.hpp"

namespace lsys {

/// Every shape of a figure, with its organ, on the host.
struct LabelledShapes {
  /// Tubes are as wide as the frame draws them. Throws OverBudget for too many shapes.
  LabelledShapes(Scene& scene, const Frame& frame, const Organs& organs);

  std::size_t bytes() const;

  std::vector<kernels::Cone> cones;   ///< By segment.
  std::vector<std::uint32_t> depths;  ///< Likewise, in brackets.
  std::vector<kernels::Flake> flakes;
  std::vector<kernels::SurfacePiece> pieces;
  SkinTable table;
  /// By organ: where its first polygon or surface starts.
  std::vector<std::optional<kernels::Vector3>> bases;
  std::shared_ptr<const ShapeLibrary> library;  ///< May be null.
};

/// The camera of a picture. Parallel rays come from an eye so distant that the two differ by a
/// small part of a pixel.
kernels::Pinhole pinhole_of(const Frame& frame, const Overview& overview,
                            const kernels::Camera<double>& camera);

}  // namespace lsys
