#pragma once

#include "lsys/population.hpp"
#include "scene/scene.hpp"

namespace lsys {

/// Refuses what is not whole plants, or is too large. `disk` has the bytes of each segment, and the
/// free space.
void guard_population(Scene& scene, const Demand& disk = {});

/// `streaming` has attributes if the details are wanted.
template <class Line>
void stream_plants(Scene& scene, const Streaming& streaming,
                   const std::function<void(const PlantRows<Line>&)>& sink);

}  // namespace lsys
