// Finding a view again in a figure that has changed, such as the next generation.
//
// Generation n + 1 has the same derivation tree as generation n, with one more level at the bottom.
// So the address of a node names the same part of both figures.
#pragma once

#include <optional>
#include <vector>

#include "job/job.hpp"
#include "scene/frame.hpp"

namespace lsys {

/// The starts of some nodes in and around a view.
struct Landmarks {
  std::vector<Address> addresses;
  std::vector<SeenPlace> places;
};

/// Empty unless the job has a graph.
Landmarks find_landmarks(Job& job, const Frame& frame);

/// The view of the changed figure in which the landmarks show where they did in `frame`.
struct FoundView {
  SeenPlace center;
  double scale;
  double rotation;
};

/// Nothing if too few of the addresses fit the job's graph. A 3D figure is not turned.
std::optional<FoundView> find_view(Job& job, const Landmarks& landmarks, const Frame& frame);

}  // namespace lsys
