#pragma once

#include "geometry/tree/tree_tracer.hpp"
#include "readers/drawn_values.hpp"

namespace lsys {

/// The rows of some whole plants.
template <class Line>
struct Parcel {
  std::vector<Line> lines;  ///< It only grows, so it may be longer than `rows`.
  std::vector<PlantDetails> details;
  std::vector<std::uint64_t> ends;  ///< Counted within it.

  std::size_t rows() const { return ends.empty() ? 0 : ends.back(); }
};

/// Grows many small plants in each pass.
template <class Line>
class Nursery {
 public:
  /// All must outlive it. The grammar must suit trees, and vary by just those values.
  Nursery(Engine& engine, const Grammar& grammar, const Population& population,
          const Options& options, const DrawnValues& drawn)
      : memory_(engine.memory()),
        grammar_(grammar),
        population_(population),
        options_(options),
        drawn_(drawn),
        forest_(engine, grammar, {Content::lines, population.with_details}),
        origin_(memory_, std::array{kernels::TreePose{first_state(grammar.system, {})}}) {}

  /// Adds those plants, until the parcel has `enough` rows. It stops before one that is too large
  /// for a tree, has a fault, or needs the pen's width.
  void grow(kernels::Interval plants, std::size_t enough, Parcel<Line>& parcel) {
    while (plants.begin < plants.end && parcel.rows() < enough) {
      const std::size_t count = std::min(portions_.size(), plants.end - plants.begin);
      const bool is_grown = grow_trees({plants.begin, plants.begin + count});
      portions_.learn(count, forest_);
      if (is_grown && add_rows(parcel)) {
        plants.begin += count;
      } else if (is_grown || count == 1) {
        return;
      }
    }
  }

 private:
  bool grow_trees(kernels::Interval plants) {
    const std::size_t count = plants.end - plants.begin;
    parameters_.clear();
    constants_.clear();
    roots_.clear();
    try {
      for (std::size_t plant = plants.begin; plant < plants.end; ++plant) {
        const std::uint64_t seed = population_.seed_of(plant, options_);
        add_axiom_parameters(grammar_, seed, parameters_);
        drawn_.draw(seed, constants_);
      }
      const auto share = [&](const std::vector<double>& all, std::size_t i) {
        return std::span(all).subspan(all.size() / count * i, all.size() / count);
      };
      for (std::size_t i = 0; i < count; ++i)
        roots_.push_back({population_.seed_of(plants.begin + i, options_), grammar_.axiom,
                          share(parameters_, i), share(constants_, i)});
      forest_.plant(roots_, 0);
      while (!forest_.is_grown() &&
             forest_.grow(count == 1 ? forest_.capacity() : forest_.most_weight(), 0)) {
      }
      return forest_.is_grown();
    } catch (const InputError&) {
      forest_.give_up();
      return false;
    }
  }

  bool add_rows(Parcel<Line>& parcel) {
    const std::span<const std::uint32_t> offsets = forest_.count_records();
    const std::size_t first = parcel.rows();
    const std::size_t rows = offsets.back();
    const std::size_t detailed = population_.with_details ? rows : 0;
    parcel.lines.resize(std::max(parcel.lines.size(), first + rows));
    Line* const place = parcel.lines.data() + first;
    const DeviceSpan<Line> lines =
        memory_.is_shared() ? DeviceSpan<Line>::adopt(place, rows) : lines_.resize(rows);
    forest_.walk({.turtle = steered_turtle({}, grammar_, {}),
                  .step_length = grammar_.system.step,
                  .window = {0, rows},
                  .earlier = origin_.span(),
                  .parents = parents_.resize(detailed)},
                 kernels::SegmentArrays<Line>{lines, attributes_.resize(detailed)});
    if (!memory_.is_shared() && rows > 0)
      memory_.download(place, lines.address(), rows * sizeof(Line));
    if (!are_in_range(std::span<const Line>(place, rows)) ||
        (detailed > 0 && !add_details(offsets, parcel)))
      return false;
    for (const std::uint32_t end : offsets.subspan(1)) parcel.ends.push_back(first + end);
    return true;
  }

  /// Else it needs the checks of a job.
  static bool are_in_range(std::span<const Line> lines) {
    using Real = kernels::RealOf<Line>;
    int outside = 0;
    for (const Real number :
         std::span(reinterpret_cast<const Real*>(lines.data()), lines.size_bytes() / sizeof(Real)))
      outside |= std::abs(number) <= Real{1e30F} ? 0 : 1;
    return outside == 0;
  }

  bool add_details(std::span<const std::uint32_t> offsets, Parcel<Line>& parcel) {
    const std::span<const kernels::Attributes> all = attribute_reader_.read(attributes_.span());
    const std::span<const std::int32_t> parents = parent_reader_.read(parents_.span());
    if (!std::ranges::all_of(all, [](const kernels::Attributes& one) {
          return one.width >= 0 && one.width < 1e30F;
        }))
      return false;
    for (std::size_t plant = 0; plant + 1 < offsets.size(); ++plant) {
      for (std::size_t row = offsets[plant]; row < offsets[plant + 1]; ++row)
        parcel.details.push_back(
            {parents[row] < 0 ? -1 : std::int64_t{parents[row]} - offsets[plant], all[row].depth,
             static_cast<float>(all[row].width * grammar_.system.step),
             static_cast<std::uint8_t>(all[row].colour.index % kernels::kColours)});
    }
    return true;
  }

  kernels::Memory& memory_;
  const Grammar& grammar_;
  const Population& population_;
  const Options& options_;
  const DrawnValues& drawn_;
  Forest forest_;
  Portions portions_{1};
  Buffer<kernels::TreePose> origin_;
  std::vector<double> parameters_;
  std::vector<double> constants_;
  std::vector<Forest::Root> roots_;
  Buffer<Line> lines_{memory_};
  Buffer<kernels::Attributes> attributes_{memory_};
  Buffer<std::int32_t> parents_{memory_};
  kernels::HostReader<kernels::Attributes> attribute_reader_{memory_};
  kernels::HostReader<std::int32_t> parent_reader_{memory_};
};

}  // namespace lsys
