#include "picture/kept_figure.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lsys {
namespace {

using kernels::kRunLength;
using kernels::Run;

// Shares of the memory budget. The rest is for drawing.
constexpr double kWholeShare = 0.45;
// The shares for a figure that does not fit whole.
constexpr double kCoarseShare = 0.28;
constexpr double kFineShare = 0.25;
constexpr double kPolygonShare = 0.1;
constexpr double kBookmarkShare = 0.06;

std::size_t share_of(std::size_t bytes, double share) {
  return static_cast<std::size_t>(static_cast<double>(bytes) * share);
}

/// How many segments each run may keep. They go by one size of cell: the finest at which all runs
/// fit.
std::vector<std::uint32_t> counts_within(std::span<const Run> runs, double room) {
  double cell = HUGE_VAL;
  for (const Run& run : runs)
    cell = run.finest_cell() > 0 ? std::min(cell, run.finest_cell()) : cell;
  std::vector<std::uint32_t> counts(runs.size());
  std::ranges::transform(runs, counts.begin(), [](const Run& run) { return run.enough[0]; });
  for (int round = 0; round < 128 && std::accumulate(counts.begin(), counts.end(), 0.0) > room;
       ++round) {
    cell *= std::numbers::sqrt2;
    std::ranges::transform(runs, counts.begin(),
                           [&](const Run& run) { return run.count_for(cell); });
  }
  return counts;
}

}  // namespace

KeptFigure::KeptFigure(Scene& scene)
    : scene_(scene),
      budget_(scene.engine().memory().budget()),
      bookmarks_(share_of(budget_, kBookmarkShare), scene.all_segments().get_d()) {
  const double expected = scene.all_segments().get_d();
  const bool fits =
      expected * sizeof(kernels::KeptSegment) <= static_cast<double>(budget_) * kWholeShare;
  const std::size_t room =
      share_of(budget_, fits ? kWholeShare : kCoarseShare) / sizeof(kernels::KeptSegment);
  kernels::Extent extent;
  const auto choose = [&](std::size_t /*first*/, std::span<const Run> runs) {
    const auto before = static_cast<double>(extent.segments);
    for (const Run& run : runs) {
      runs_.push_back({run, {}, {}});
      extent = extent + run.extent;
    }
    const double share = (static_cast<double>(extent.segments) - before) / (expected - before);
    std::vector<std::uint32_t> counts =
        counts_within(runs, static_cast<double>(room - std::min(room, coarse_segments_)) * share);
    coarse_segments_ += std::accumulate(counts.begin(), counts.end(), std::size_t{0});
    return counts;
  };
  derive(
      {choose, [&](std::size_t number, const KeptSlice& slice) { runs_[number].coarse = slice; }});
  scene.adopt_extents(extent, keep_polygons());
}

void KeptFigure::derive(const RunPolicy& policy) {
  const auto trace = [&]<class Line>(RunKeeper<Line>&& keeper) {
    scene_.trace(keeper, {.activity = "deriving", .bookmarks = &bookmarks_});
  };
  const double step = scene_.system().step;
  if (scene_.features().is_3d)
    return trace(RunKeeper<Segment3<double>>(scene_.engine(), bookmarks_, step, policy));
  trace(RunKeeper<Segment<double>>(scene_.engine(), bookmarks_, step, policy));
}

kernels::Extent KeptFigure::keep_polygons() {
  kernels::Extent extent;
  stream_polygon_lists(scene_, [&](const PolygonLists& lists) {
    extent = extent + lists.extent;
    has_polygons_ = (polygon_bytes_ += lists.bytes()) <= share_of(budget_, kPolygonShare);
    if (!has_polygons_) return polygons_.clear();
    polygons_.emplace_back(scene_.engine().memory(), lists);
  });
  return extent;
}

KeptFigure::Shortfall KeptFigure::shortfall(const CellWanted& wanted) const {
  Shortfall lacking;
  for (std::size_t number = 0; number < runs_.size(); ++number) {
    const KeptRun& kept = runs_[number];
    if (kept.best().count == kept.run.enough[0]) continue;
    // A run that is twice as coarse as wanted hardly shows. One that is derived again is made finer
    // than wanted, which spares the next zoom a derivation.
    const std::optional<double> cell = wanted(kept.run);
    if (cell && kept.run.count_for(*cell * 2) > kept.best().count)
      lacking[number] = kept.run.count_for(*cell / 4);
  }
  return lacking;
}

std::size_t KeptFigure::total(const Shortfall& lacking) {
  return std::accumulate(lacking.begin(), lacking.end(), std::size_t{0},
                         [](std::size_t sum, const auto& one) { return sum + one.second; });
}

std::size_t KeptFigure::fine_room() const {
  return share_of(budget_, kFineShare) / sizeof(kernels::KeptSegment);
}

bool KeptFigure::complete(const std::function<bool(const Run&)>& is_chosen) {
  const CellWanted wanted = [&](const Run& run) {
    return is_chosen(run) ? std::optional(0.0) : std::nullopt;
  };
  if (total(shortfall(wanted)) > fine_room()) return false;
  refine(wanted);
  return shortfall(wanted).empty();
}

void KeptFigure::refine(const CellWanted& wanted) {
  const std::size_t room = fine_room();
  Shortfall lacking = shortfall(wanted);
  if (lacking.empty() || lacking == denied_) return;
  if (fine_segments_ + total(lacking) > room) {
    for (KeptRun& kept : runs_) kept.fine = {};
    fine_segments_ = 0;
    for (double coarser = 1; total(lacking = shortfall(wanted)) > room; coarser *= 2) {
      for (auto& [number, count] : lacking)
        count = runs_[number].run.count_for(wanted(runs_[number].run).value_or(0) * coarser);
      std::erase_if(lacking,
                    [&](const auto& one) { return one.second <= runs_[one.first].best().count; });
      if (total(lacking) <= room) break;
      if (coarser > 1e9) return;
    }
  }
  std::vector<kernels::Interval> ranges;
  ranges.reserve(lacking.size());
  for (const auto& [number, count] : lacking)
    ranges.push_back({number * kRunLength, number * kRunLength + runs_[number].run.enough[0]});
  if (ranges.empty()) return;
  bookmarks_.want(std::move(ranges));
  const auto choose = [&](std::size_t first, std::span<const Run> runs) {
    std::vector<std::uint32_t> counts(runs.size());
    for (auto one = lacking.lower_bound(first);
         one != lacking.end() && one->first < first + runs.size(); ++one) {
      // Rounding may rank a few segments otherwise than in the first derivation.
      runs_[one->first].run.enough = runs[one->first - first].enough;
      counts[one->first - first] = one->second;
    }
    return counts;
  };
  derive({choose, [&](std::size_t number, const KeptSlice& slice) {
            runs_[number].fine = slice;
            fine_segments_ += slice.count;
          }});
  denied_ = shortfall(wanted);
}

std::vector<KeptPart> KeptFigure::parts(const CellWanted& wanted, bool may_derive) {
  if (may_derive) refine(wanted);
  std::vector<KeptPart> found;
  for (std::size_t number = 0; number < runs_.size(); ++number) {
    const kernels::Run& run = runs_[number].run;
    const std::optional<double> cell = wanted(run);
    if (!cell) continue;
    KeptSlice slice = runs_[number].best();
    slice.count = std::min(slice.count, run.count_for(*cell));
    found.push_back({slice, &run, number * kRunLength,
                     static_cast<float>(run.enough[0]) / static_cast<float>(slice.count)});
  }
  return found;
}

}  // namespace lsys
