#include "export/population/specimen_stream.hpp"

#include <deque>

#include "export/pixel_rows.hpp"
#include "export/population/plant_surface.hpp"
#include "picture/labels/studio.hpp"
#include "picture/stroke_source.hpp"

namespace lsys {
namespace {

/// What is known of one figure before it is drawn.
struct Findings {
  std::optional<Specimen> specimen;
  std::vector<std::size_t> organ_ends;
  std::vector<std::pair<std::string_view, std::string>> columns;
};

void add_matrices(const kernels::Pinhole& camera, Findings& found) {
  const auto scaled = [&](const kernels::Vector3& axis) { return axis * camera.distance; };
  const auto x = scaled(camera.axes.heading), y = scaled(camera.axes.left),
             z = scaled(camera.axes.up), shift = scaled(camera.axes.position);
  const std::array<double, 9> intrinsics{
      camera.focal, 0, camera.principal.x, 0, camera.focal, camera.principal.y, 0, 0, 1};
  const std::array<double, 16> extrinsics{x.x, y.x, z.x, shift.x, x.y, y.y, z.y, shift.y,
                                          x.z, y.z, z.z, shift.z, 0,   0,   0,   1};
  found.columns.emplace_back("intrinsics", as_text<double>(intrinsics));
  found.columns.emplace_back("extrinsics", as_text<double>(extrinsics));
}

template <class Row, class Field>
void add_field(std::string_view name, const std::vector<Row>& rows, Field Row::*field,
               Findings& found) {
  found.columns.emplace_back(name,
                             column_of(rows.size(), [&](std::size_t i) { return rows[i].*field; }));
}

void add_measures(const Organs& organs, const LabelledShapes& shapes, const Arrays& wanted,
                  std::uint64_t seed, Findings& found) {
  const PlantSurface surface(shapes);
  if (wanted.organs) {
    found.organ_ends = organs.ends;
    add_field("organ_kind", organs.rows, &Organs::Row::kind, found);
    add_field("organ_parent", organs.rows, &Organs::Row::parent, found);
    found.columns.emplace_back("organ_area", as_text<double>(surface.areas()));
    found.columns.emplace_back("organ_length", as_text<double>(surface.lengths()));
  }
  if (!wanted.points) return;
  const std::vector<PlantSurface::Point> points = surface.sample(wanted.point_count, seed);
  add_field("points", points, &PlantSurface::Point::position, found);
  add_field("point_normal", points, &PlantSurface::Point::normal, found);
  add_field("point_organ", points, &PlantSurface::Point::organ, found);
}

/// A figure of pen lines, or one that may have stand-ins, is painted as for a PNG.
void add_colour(const Shot& shot, bool has_labels, Specimen& specimen) {
  constexpr double kLogFewSegmentsToKeep = 5.5;
  Scene& scene = shot.scene;
  const Plan& plan = scene.picture_plan();
  const bool is_small =
      !plan.draws_any_depth() && scene.estimate().segments < kLogFewSegmentsToKeep;
  if (plan.draws_solids() && (has_labels || is_small)) return specimen.keep_solids(scene);
  const std::size_t channels = shot.frame.channels();
  specimen.pixels.resize(std::size_t{shot.frame.width} * shot.frame.height);
  std::vector<std::uint8_t> bytes(specimen.pixels.size() * channels);
  has_labels
      ? paint_rows(shot, *make_streamed_strokes(scene, shot.frame), rows_into(bytes.data(), shot))
      : paint_rows(shot, rows_into(bytes.data(), shot));
  for (std::size_t i = 0; i < specimen.pixels.size(); ++i) {
    const std::uint8_t* const own = &bytes[i * channels];
    specimen.pixels[i] = {own[0], own[1], own[2], channels == 4 ? own[3] : std::uint8_t{255}};
  }
}

Findings examine(Scene& scene, const Output& output) {
  const Arrays& wanted = output.arrays;
  const bool needs_shapes = wanted.has_labels() || wanted.organs || wanted.points;
  scene.picture_plan();
  needs_shapes ? scene.guard().check_drawing({.polygons = true}) : scene.guard_picture();
  const Shot shot = scene.shot(view_of_arrays(output), Medium::pixels);
  if (shot.close_up) throw InputError("this view is too deep for a camera's matrices; write a PNG");
  Findings found;
  Specimen& specimen = found.specimen.emplace(scene, shot.frame);
  if (needs_shapes) {
    const bool needs_organs = wanted.organ || wanted.organs || wanted.points;
    const Organs organs = needs_organs ? Organs(scene) : Organs();
    const LabelledShapes& shapes = specimen.shapes.emplace(scene, shot.frame, organs);
    if (wanted.organs || wanted.points)
      add_measures(organs, shapes, wanted, scene.options().seed, found);
  }
  if (wanted.has_pictures())
    add_matrices(pinhole_of(specimen.frame, specimen.overview, specimen.camera), found);
  if (wanted.color) add_colour(shot, wanted.has_labels(), specimen);
  return found;
}

/// A thread's own engine, which keeps its memory from one plant to the next.
struct Bench {
  Bench(Scene& scene, const Arrays& wanted, unsigned threads, std::size_t memory)
      : workers(threads),
        engine(make_cpu_engine({memory, workers, {}, 4, false, scene.options().poll})),
        studio(*engine, wanted) {}

  Workers workers;
  std::shared_ptr<Engine> engine;
  Studio studio;
  Findings found;
  Studio::Images images{};
};

void hand_over(const Studio::Images& images, kernels::Memory& memory, const ArraySink& sink) {
  kernels::HostReader<char> reader(memory);
  const auto put = [&]<class Pixel>(std::string_view name, DeviceSpan<Pixel> pixels) {
    const auto bytes = DeviceSpan<const char>::adopt(
        reinterpret_cast<const char*>(pixels.address()), pixels.size() * sizeof(Pixel));
    if (bytes.empty()) return;
    sink.on_device ? sink.on_device(name, bytes) : sink.on_host(name, as_text(reader.read(bytes)));
  };
  put("color", images.colours);
  put("depth", images.labels.depths);
  put("normal", images.labels.normals);
  put("organ", images.labels.organs);
}

/// Gathers specimens until they fill the launches of a GPU.
class DeviceQueue {
 public:
  DeviceQueue(Engine& engine, const Arrays& wanted, const ArraySink& sink)
      : memory_(engine.memory()), studio_(engine, wanted), sink_(sink) {}

  void add(Specimen specimen) {
    const double load = studio_.load_of(specimen);
    if (load_ + load > 1) flush();
    load_ += load;
    waiting_.push_back(std::move(specimen));
  }

  void flush() {
    if (!waiting_.empty()) hand_over(studio_.draw(waiting_), memory_, sink_);
    waiting_.clear();
    load_ = 0;
  }

 private:
  kernels::Memory& memory_;
  Studio studio_;
  const ArraySink& sink_;
  std::vector<Specimen> waiting_;
  double load_ = 0;
};

/// How many plants the threads can have in hand within the memory. With 1, they share each plant.
std::size_t benches_for(Scene& scene, const View& view) {
  constexpr double kLeastMemory = 32 << 20;
  constexpr double kBytesPerPlantSymbol = 256;
  // With less, the maps of the light would shrink, and a picture would depend on the threads.
  constexpr double kBytesPerPicturePixel = 3456;
  const Options& options = scene.options();
  const auto plants = static_cast<double>(options.population.size());
  const double each = std::max(
      {kLeastMemory, kBytesPerPlantSymbol * std::pow(10, scene.estimate().symbols) / plants,
       kBytesPerPicturePixel * std::min(1.0 * view.width * view.height, 256.0 * 256)});
  const double fitting = std::min(static_cast<double>(options.memory) / each, plants);
  return options.population.scatter || 2 * fitting <= scene.workers().count()
             ? 1
             : static_cast<std::size_t>(std::min<double>(fitting, scene.workers().count()));
}

}  // namespace

View view_of_arrays(const Output& output) {
  View view = output.view;
  if (view.height == 0) view.height = view.width;
  return view;
}

void stream_specimens(Scene& scene, const Output& output, std::uint64_t first_organ,
                      const ArraySink& sink) {
  const Options& options = scene.options();
  const Arrays& wanted = output.arrays;
  std::optional<DeviceQueue> queue;
  if (wanted.has_pictures() && options.backend != Backend::automatic &&
      options.backend != Backend::cpu)
    queue.emplace(scene.engine(), wanted, sink);
  const std::size_t threads = benches_for(scene, view_of_arrays(output));
  Workers side_by_side(threads);
  std::deque<Bench> benches;
  while (benches.size() < side_by_side.slots())
    benches.emplace_back(scene, wanted, threads == 1 ? options.threads : 1,
                         options.memory / threads);

  const std::uint64_t count = options.population.scatter ? 1 : options.population.size();
  const auto report = scene.reporter("labelling", "plants", std::log10(count));
  const auto make = [&](std::size_t plant, std::size_t slot) {
    Bench& bench = benches[slot];
    const auto take = [&](Scene& figure) { bench.found = examine(figure, output); };
    options.population.scatter ? take(scene) : scene.with_plant(plant, take, bench.engine);
    if (wanted.has_pictures() && !queue)
      bench.images = bench.studio.draw({&bench.found.specimen.value(), 1});
  };
  side_by_side.in_order(count, make, [&](std::size_t slot) {
    Findings found = std::move(benches[slot].found);
    for (const auto& [name, bytes] : found.columns) sink.on_host(name, bytes);
    if (wanted.organs) {
      sink.on_host("organ_offset", column_of(found.organ_ends.size(), [&](std::size_t i) {
                     return first_organ + found.organ_ends[i];
                   }));
      first_organ += found.organ_ends.back();
    }
    queue ? queue->add(std::move(found.specimen.value()))
          : hand_over(benches[slot].images, benches[slot].engine->memory(), sink);
    report(1);
  });
  if (queue) queue->flush();
}

}  // namespace lsys
