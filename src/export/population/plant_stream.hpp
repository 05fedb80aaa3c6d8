#pragma once

#include "job/job.hpp"
#include "lsys/population.hpp"

namespace lsys {

// In these, `sample` is the job of one plant. It stands for the size of all, and has their options.

/// Refuses too many segments in all. `disk` has the bytes of each, and the free space.
void guard_population(Job& sample, const Population& population, const Demand& disk = {});

/// If `overlapped`, the sink may run on another thread.
template <class Line>
void stream_plants(Job& sample, const Population& population,
                   const std::function<void(const PlantRows<Line>&)>& sink, bool overlapped);

}  // namespace lsys
