// The functions of lsys/derive.hpp, lsys/render.hpp and lsys/animate.hpp.
#include <algorithm>
#include <cmath>
#include <deque>

#include "backends/cores.hpp"
#include "export/mesh/looks.hpp"
#include "export/population/plant_arrays.hpp"
#include "film/film.hpp"
#include "geometry/targets.hpp"
#include "job/locate.hpp"
#include "job/outputs.hpp"
#include "job/rounding.hpp"

namespace lsys {
namespace {

/// Runs `work(job, sink)`. Once the sink has been called, a failure of the GPU is final.
template <class Sink, class Work>
void stream_to(const Sink& sink, const System& system, const Options& options, Answer answer,
               const Work& work) {
  bool has_begun = false;
  const auto take = [&](const auto&... values) {
    has_begun = true;
    return sink(values...);
  };
  with_recovery(options, [&](const Options& attempt) {
    Job job(system, attempt, answer);
    unless_begun([&] { return has_begun; }, [&] { work(job, take); });
  });
}

}  // namespace

Info measure(const System& system, const Options& options) {
  Info info;
  with_recovery(options,
                [&](const Options& attempt) { info = Job(system, attempt, Answer::sizes).info(); });
  return info;
}

Location locate(const System& system, const std::string& segment, const Options& options) {
  Location location;
  with_recovery(options, [&](const Options& attempt) {
    Job job(system, attempt, Answer::sizes);
    location = locate_segment(job, segment);
  });
  return location;
}

int dimensions(const System& system, const Options& options) {
  return Features(Grammar(system), options.population.scatter.has_value()).is_3d ? 3 : 2;
}

int dimensions(const System& system) { return dimensions(system, {}); }

void stream_word(const System& system, const std::function<void(std::string_view)>& sink,
                 const Options& options, const Range& range) {
  stream_to(sink, system, options, Answer::word,
            [&](Job& job, const auto& take) { job.word().spell(range, {take}); });
}

void stream_interpreted_word(const System& system,
                             const std::function<void(std::string_view)>& sink,
                             const Options& options, const Range& range) {
  stream_to(sink, system, options, Answer::interpreted_word,
            [&](Job& job, const auto& take) { job.word().spell(range, {take}); });
}

template <class Line>
void stream_segments(const System& system, const std::function<void(std::span<const Line>)>& sink,
                     const Options& options) {
  stream_to(sink, system, options, Answer::output, [](Job& job, const auto& take) {
    Job& selection = job.selection();
    guard_rounding(selection, kIsSingle<Line>);
    selection.stream<Line>({}, [&](const SegmentChunk<Line>& chunk) { take(chunk.lines); });
  });
}

template <class Line>
void fill_segments(const System& system, const std::function<Line*(std::uint64_t)>& room,
                   const Options& options) {
  with_recovery(options, [&](const Options& attempt) {
    Job whole(system, attempt);
    Job& job = whole.selection();
    job.guard().check_drawing();
    const mpz_class segments = job.segments();
    const std::uint64_t count = segments.fits_ulong_p() ? segments.get_ui() : UINT64_MAX;
    Line* const array = room(count);
    ArrayTarget<Line> target(job.engine(), {array, count});
    job.trace(target);
    guard_rounding(job, kIsSingle<Line>);
    job.range().check(SegmentChunk<Line>{{array, count}, {}});
  });
}

template <class Line>
void stream_details(
    const System& system,
    const std::function<void(std::span<const Line>, std::span<const SegmentDetails>)>& sink,
    const Options& options) {
  stream_to(sink, system, options, Answer::output, [](Job& job, const auto& take) {
    // A parent may lie anywhere before the range.
    guard_rounding(job.scanned_selection(), kIsSingle<Line>);
    job.guard().check_drawing();
    const Looks looks(job);
    std::deque<std::int64_t> parents;
    std::vector<SegmentDetails> details;
    std::uint64_t index = 0;
    job.stream<Line>({.with_attributes = true},
                     [&](const SegmentChunk<Line>& chunk) {
                       details.clear();
                       for (const kernels::Attributes& attributes : chunk.attributes) {
                         const Rod rod = looks.rod({}, attributes, index++);
                         details.push_back({parents.front(), rod.depth,
                                            static_cast<float>(2 * rod.radius), rod.colour});
                         parents.pop_front();
                       }
                       take(chunk.lines, details);
                     },
                     {.ancestry = {.parents = [&](std::span<const std::int64_t> more) {
                        parents.insert(parents.end(), more.begin(), more.end());
                      }}});
  });
}

void stream_arrays(const System& system, const Output& output, const RowsSink& sink,
                   const Options& options) {
  const bool is_empty = options.population.size() == 0;
  Options some = options;
  some.population.count += is_empty ? 1 : 0;
  stream_to(sink, system, some, Answer::output, [&](Job& job, const auto& take) {
    guard_arrays(job, output, {});
    const std::vector<PlantArray> arrays = arrays_of(job, output);
    const auto put = [&](std::string_view name, std::string_view bytes) {
      take(*std::ranges::find(arrays, name, &PlantArray::name), std::as_bytes(std::span(bytes)));
    };
    for (const PlantArray& array : arrays) put(array.name, array.head);
    if (!is_empty) fill_arrays(job, output, {}, {put});
  });
}

void stream_polygons(const System& system,
                     const std::function<void(std::span<const std::array<double, 3>>, Color)>& sink,
                     const Options& options) {
  stream_to(sink, system, options, Answer::output, [](Job& whole, const auto& take) {
    if (!whole.features().has_polygons) return;
    Job& job = whole.selection();
    job.guard().check({.segments = true, .polygons = true});
    const Looks looks(job);
    guard_rounding(job, /*is_single=*/false);
    std::vector<std::array<double, 3>> corners;
    job.stream_polygons([&](const Polygon& polygon) {
      corners.clear();
      for (const auto& [x, y, z] : polygon.corners) corners.push_back({x, y, z});
      take(corners, looks.of_polygon(polygon.colour));
    });
  });
}

void render(const System& system, const Output& output, const Options& options) {
  with_recovery(options, [&](const Options& attempt) {
    Job job(system, attempt);
    export_outputs(job, {&output, 1});
  });
}

void animate(const System& system, const Animation& animation, const Output& output,
             const Options& options) {
  Film(system, animation, output, options).write();
}

void fill_image(const System& system, const View& view,
                const std::function<std::uint8_t*(ImageSize)>& room, const Options& options) {
  with_recovery(options, [&](const Options& attempt) {
    Job job(system, attempt);
    fill_pixels(job, view, room);
  });
}

#define LSYS_INSTANTIATE(Line)                                                                    \
  template void stream_segments(const System&, const std::function<void(std::span<const Line>)>&, \
                                const Options&);                                                  \
  template void fill_segments(const System&,                                                      \
                              const std::function<std::add_pointer_t<Line>(std::uint64_t)>&,      \
                              const Options&);                                                    \
  template void stream_details(                                                                   \
      const System&,                                                                              \
      const std::function<void(std::span<const Line>, std::span<const SegmentDetails>)>&,         \
      const Options&)

LSYS_INSTANTIATE(Segment<float>);
LSYS_INSTANTIATE(Segment<double>);
LSYS_INSTANTIATE(Segment3<float>);
LSYS_INSTANTIATE(Segment3<double>);

double free_memory() { return free_bytes("/"); }

}  // namespace lsys
