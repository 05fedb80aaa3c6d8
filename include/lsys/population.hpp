#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lsys/derive.hpp"

namespace lsys {

/// Plants of one system. Each is just the plant that its seed and its constants give alone.
struct Population {
  std::uint64_t count = 1;             ///< Their seeds count up from Options::seed.
  std::vector<std::uint64_t> seeds{};  ///< Unless empty, they take the place of those.
  /// Constants, or "--angle", each with an expression such as "rand(20, 45)" to draw it from.
  std::vector<std::pair<std::string, std::string>> drawn{};
  bool with_segments = true;  ///< In an .npz.
  bool with_details = false;

  std::uint64_t size() const { return seeds.empty() ? count : seeds.size(); }
  std::uint64_t seed_of(std::uint64_t plant, const Options& options) const {
    return seeds.empty() ? options.seed + plant : seeds[plant];
  }
};

/// The values of Population::drawn, plant after plant.
std::vector<double> drawn_values(const System& system, const Population& population,
                                 const Options& options = {});

struct PlantDetails {
  std::int64_t parent;  ///< As in SegmentDetails, counted within its plant.
  std::uint32_t depth;
  float width;
  std::uint8_t color_index;
};

/// The next rows of a population. They may end in the middle of a large plant.
template <class Line>
struct PlantRows {
  std::span<const Line> lines;
  std::span<const PlantDetails> details;  ///< Empty unless asked for.
  /// For each plant that ends here: how many rows it and all earlier ones have.
  std::span<const std::uint64_t> ends;
};

/// As `stream_segments`, for all plants in order. An error names the plant's seed.
template <class Line>
void stream_population(const System& system, const Population& population,
                       const std::function<void(const PlantRows<Line>&)>& sink,
                       const Options& options = {});

}  // namespace lsys
