// A population as named arrays, for an .npz and for the library. See docs/populations.md.
#pragma once

#include "export/population/array_sink.hpp"
#include "lsys/population.hpp"

namespace lsys {

/// How many rows the arrays of some plants have.
struct ArraySizes {
  std::uint64_t plants = 0;
  std::uint64_t figures = 0;  ///< Scattered plants are one.
  std::uint64_t segments = 0;
  std::uint64_t organs = 0;

  ArraySizes operator+(const ArraySizes& more) const {
    return {plants + more.plants, figures + more.figures, segments + more.segments,
            organs + more.organs};
  }
};

struct PlantArray : ArrayMember {
  std::uint64_t ArraySizes::*rows;  ///< Null if it has no more than its `head`.
  std::string head{};               ///< The bytes of the rows that come before any plant's.

  std::size_t row_bytes() const;
  std::uint64_t bytes(const ArraySizes& sizes) const {
    return rows != nullptr ? sizes.*rows * row_bytes() : 0;
  }
};

/// The largest come first.
std::vector<PlantArray> arrays_of(const Scene& scene, const Output& output);
/// Those that are known before any plant has grown. The others are 0.
ArraySizes known_sizes(const Scene& scene);
/// It grows the plants, for the sizes that the output needs.
ArraySizes count_rows(Scene& scene, const Output& output);

/// Refuses what is not whole plants, or is too large. `disk` has the free space.
void guard_arrays(Scene& scene, const Output& output, Demand disk);
/// Hands over all but the heads. The scene's plants follow those `before`.
void fill_arrays(Scene& scene, const Output& output, const ArraySizes& before,
                 const ArraySink& sink);

}  // namespace lsys
