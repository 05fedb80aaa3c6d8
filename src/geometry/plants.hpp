#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernels/base/geometry.hpp"
#include "lsys/error.hpp"

namespace lsys {

struct Figure;

/// The plants of a figure, numbered from 0.
struct Plants {
  std::uint64_t count = 1;
  double symbols_each = 1;  ///< An estimate.
  std::function<std::uint64_t(std::uint64_t plant)> seed_of{};
  /// Appends its values of Grammar::varying_constants.
  std::function<void(std::uint64_t plant, std::vector<double>&)> add_constants{};
  /// In the world. Unset if all stand at the origin.
  std::function<kernels::Vector3(std::uint64_t plant)> place_of{};
  /// Set where they cannot share trees. It hands the plant's own figure to `use`, unless that is
  /// certain to be empty.
  std::function<void(std::uint64_t plant, const std::function<void(const Figure&)>& use)>
      with_figure{};
};

/// What a trace can tell besides its segments, by their numbers in the figure. Either may be unset.
struct Ancestry {
  /// For each plant in turn, the number after that of its last segment. It comes before any segment
  /// of a later plant.
  std::function<void(std::span<const std::uint64_t>)> ends{};
  /// For each segment, before it is emitted: the last one on the way from the root, or -1.
  std::function<void(std::span<const std::int64_t>)> parents{};
};

/// A fault of one among several plants.
class PlantError : public InputError {
 public:
  PlantError(std::uint64_t seed, const InputError& cause)
      : InputError("seed " + std::to_string(seed) + ": " + cause.what()) {}
};

}  // namespace lsys
