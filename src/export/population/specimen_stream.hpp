#pragma once

#include "export/population/array_sink.hpp"

namespace lsys {

/// The output's view, with a height that does not depend on the plant.
View view_of_arrays(const Output& output);

/// Hands over the pictures, cameras, organs and points of the scene's plants, as far as the output
/// wants them. They follow `first_organ` organs. Scattered plants make one picture and one cloud.
void stream_specimens(Scene& scene, const Output& output, std::uint64_t first_organ,
                      const ArraySink& sink);

}  // namespace lsys
