#include "picture/kept_views.hpp"

#include <cmath>

#include "picture/thinned_blocks.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

// The greatest cell in which one segment stands for all, in pixels.
constexpr double kStrokeCell = 0.7;  // Cells come in powers of two, so the mean is half a pixel.
constexpr double kPreviewStrokeCell = 1.4;
constexpr double kDensityCell = 0.1;    // A stand-in has only the mean weight of its run.
constexpr double kSolidKeptCell = 1.4;  // In samples.
// Under this many strokes, the cells get finer.
constexpr std::size_t kCheapStrokes = 400'000;
// Over this many, those of a preview get coarser. So many overlap that it hardly shows.
constexpr std::size_t kQuickStrokes = 250'000;
constexpr std::size_t kManyStrokes = 30'000;

/// Half the sides of the box around a run, once it is turned.
Vector3 turned_half(const kernels::Axes<double>& axes, const kernels::Run& run) {
  const auto sizes = [](const Vector3& vector) {
    return Vector3{std::abs(vector.x), std::abs(vector.y), std::abs(vector.z)};
  };
  const kernels::Extent& extent = run.extent;
  const double radius =
      std::max({extent.painted.max_x - extent.box.max_x, extent.box.min_x - extent.painted.min_x,
                extent.painted.max_y - extent.box.max_y, extent.box.min_y - extent.painted.min_y});
  const Vector3 half = run.half() + Vector3{radius, radius, radius};
  return sizes(axes.heading) * half.x + sizes(axes.left) * half.y + sizes(axes.up) * half.z;
}

struct SeenRun {
  Box box;  // In pixels.
  double gain;
};

SeenRun seen_run(const kernels::StrokeView& view, const kernels::Run& run) {
  const auto& [camera, projection, ink, pen_radius, solid] = view;
  const Vector3 center = camera.axes.point(run.center());
  const Vector3 half = turned_half(camera.axes, run);
  // A corner of the box may lie beyond the eye.
  const double near = std::min(center.z + half.z, camera.nearest());
  Box box;
  for (const double z : {center.z - half.z, near}) {
    const Vector3 low = camera.project({center.x - half.x, center.y - half.y, z});
    const Vector3 high = camera.project({center.x + half.x, center.y + half.y, z});
    box = box + Box::around(projection({low.x, low.y, high.x, high.y})) +
          Box::around(projection({low.x, high.y, high.x, low.y}));
  }
  return {box, camera.gain(near)};
}

std::size_t segments_in(const std::vector<KeptPart>& parts) {
  std::size_t count = 0;
  for (const KeptPart& part : parts) count += part.slice.count;
  return count;
}

/// Calls `use(kept, count)` for batches of the parts, each of that many segments.
void in_batches(Engine& engine, const std::vector<KeptPart>& parts, const kernels::ShadeRule& rule,
                const std::function<void(const kernels::KeptParts&, std::size_t)>& use) {
  Buffer<kernels::RunPart> part_buffer(engine.memory());
  Buffer<std::uint64_t> offset_buffer(engine.memory());
  std::vector<kernels::RunPart> batch;
  std::vector<std::uint64_t> offsets{0};
  // On a CPU, a small batch is still in the cache when it is drawn.
  const std::size_t most = engine.sizes().chunk_segments / (engine.memory().is_shared() ? 8 : 1);
  for (const KeptPart& part : parts) {
    const auto& [store, first, count] = part.slice;
    batch.push_back({store->span().slice(first, count), part.run->center(),
                     static_cast<double>(part.first_index), part.weight});
    offsets.push_back(offsets.back() + count);
    if (offsets.back() < most && &part != &parts.back()) continue;
    use({part_buffer.assign(batch), offset_buffer.assign(offsets), rule}, offsets.back());
    batch.clear();
    offsets.assign(1, 0);
  }
}

class KeptStrokes final : public StrokeSource {
 public:
  KeptStrokes(Scene& scene, KeptFigure& figure, const Frame& frame)
      : scene_(scene),
        is_density_(frame.colour_mode == ColourMode::density),
        view_{scene.camera(), frame.projection(),
              is_density_ ? static_cast<float>(1 / scene.all_segments().get_d()) : 0,
              frame.pen().radius},
        rule_(shade_rule(scene, frame)) {
    const bool is_full = !frame.is_draft;
    double cell = is_density_ ? kDensityCell : is_full ? kStrokeCell : kPreviewStrokeCell;
    parts_ = figure.parts(cells_of(cell), is_full);
    for (int round = 0; is_full && round < 4 && segments_in(parts_) < kCheapStrokes; ++round)
      parts_ = figure.parts(cells_of(cell /= 2), false);
    for (int round = 0; !is_full && round < 5 && segments_in(parts_) > kQuickStrokes; ++round)
      parts_ = figure.parts(cells_of(cell *= 2), false);
  }

  bool is_crowded() const override { return segments_in(parts_) > kManyStrokes; }

  void draw_over(const kernels::Canvas& canvas) override {
    if (scene_.engine().memory().is_shared() && !is_density_) canvas_ = canvas;
  }

  void visit(const Box& /*region*/, const Sink& sink) override {
    if (!canvas_ || segments_in(parts_) < kCheapStrokes) return hand_over(parts_, sink);
    // Each round takes runs from all over the figure, so that solid areas fill early.
    constexpr std::size_t kRounds = 12;
    for (std::size_t round = 0; round < kRounds; ++round) {
      if (round > 0) find_solid_areas(*canvas_);
      std::vector<KeptPart> showing;
      for (std::size_t i = round; i < parts_.size(); i += kRounds) {
        const Box box = seen_run(view_, *parts_[i].run).box;
        const auto diagonal = kernels::narrowed({box.min_x, box.min_y, box.max_x, box.max_y});
        if (round == 0 || !view_.solid.hide(floors_.span().address(), diagonal, view_.pen_radius,
                                            static_cast<float>(highest_shade(parts_[i]))))
          showing.push_back(parts_[i]);
      }
      hand_over(showing, sink);
    }
  }

 private:
  CellWanted cells_of(double pixels) const {
    return [this, pixels](const kernels::Run& run) -> std::optional<double> {
      const auto [box, gain] = seen_run(view_, run);
      if (!box.meets(view_.projection.reach())) return std::nullopt;
      return pixels / view_.projection.scale / gain;
    };
  }

  /// On the host, which shares the canvas's memory.
  void find_solid_areas(const kernels::Canvas& canvas) {
    constexpr std::int32_t kSide = kernels::SolidAreas::kSide;
    const std::int32_t columns = (canvas.width + kSide - 1) / kSide;
    const std::int32_t rows = (canvas.end_row + kSide - 1) / kSide;
    view_.solid = {floors_.resize(std::size_t{1} * columns * rows), columns, rows};
    const auto* const bytes = reinterpret_cast<const std::uint8_t*>(canvas.pixels.address());
    scene_.workers().for_each(rows, [&](std::size_t row) {
      const std::size_t row_bytes = canvas.width * sizeof(kernels::Pixel);
      std::vector<std::uint8_t> least(columns * kSide * sizeof(kernels::Pixel), 0xFF);
      for (std::size_t y = row * kSide;
           y < std::min<std::size_t>((row + 1) * kSide, canvas.end_row); ++y)
        std::transform(bytes + y * row_bytes, bytes + (y + 1) * row_bytes, least.begin(),
                       least.begin(),
                       [](std::uint8_t a, std::uint8_t b) { return std::min(a, b); });
      const std::uint8_t* sample = least.data();
      for (std::int32_t column = 0; column < columns; ++column) {
        std::uint8_t shade = 0xFF;
        std::uint8_t coverage = 0xFF;
        for (int i = 0; i < 4 * kSide; ++i, sample += 2) {
          shade = std::min(shade, sample[0]);
          coverage = std::min(coverage, sample[1]);
        }
        floors_.span().address()[row * columns + column] =
            static_cast<std::uint16_t>(coverage << 8 | shade);
      }
    });
  }

  /// Depth only lowers a shade.
  double highest_shade(const KeptPart& part) const {
    return rule_.of(static_cast<double>(part.first_index + kernels::kRunLength),
                    {.colour = {kernels::kColourIndices - 1}});
  }

  void hand_over(const std::vector<KeptPart>& parts, const Sink& sink) {
    in_batches(scene_.engine(), parts, rule_,
               [&](const kernels::KeptParts& kept, std::size_t count) {
                 scene_.engine().draw().unpack(kept, view_, strokes_.resize(count));
                 const kernels::Instance all{{{1, 0, 0, 0}, 0, 1, 1}, strokes_.span()};
                 sink(list_.upload({&all, 1}));
               });
  }

  Scene& scene_;
  bool is_density_;
  kernels::StrokeView view_;
  kernels::ShadeRule rule_;
  std::vector<KeptPart> parts_;
  std::optional<kernels::Canvas> canvas_;
  Buffer<kernels::Stroke> strokes_{scene_.engine().memory()};
  Buffer<std::uint16_t> floors_{scene_.engine().memory()};
  InstanceList list_{scene_.engine().memory()};
};

class KeptSolids final : public SolidSource {
 public:
  KeptSolids(Scene& scene, KeptFigure& figure, const Frame& frame)
      : scene_(scene), figure_(figure), frame_(frame) {}

  void draw(std::span<const kernels::GBuffer> buffers) override {
    const auto is_in_view = [&](const kernels::Run& run) {
      return std::ranges::any_of(buffers, [&](const kernels::GBuffer& buffer) {
        return wanted_by(buffer, 0)(run).has_value();
      });
    };
    const bool has_tubes = !scene_.features().has_smooth_limbs;
    if (has_tubes && !frame_.is_draft && !figure_.complete(is_in_view))
      return make_solid_source(scene_, frame_)->draw(buffers);
    for (const kernels::GBuffer& buffer : buffers.first(has_tubes ? buffers.size() : 0))
      draw_tubes(buffer);
    const auto draw_batch = [&](const PolygonBatch& batch) {
      batch.draw(scene_.engine(), frame_, looks_, buffers);
    };
    if (figure_.polygons() == nullptr)
      return stream_polygon_lists(scene_, [&](const PolygonLists& lists) {
        draw_batch({scene_.engine().memory(), lists});
      });
    std::ranges::for_each(*figure_.polygons(), draw_batch);
  }

 private:
  static CellWanted wanted_by(const kernels::GBuffer& buffer, double cell) {
    return [&buffer, cell](const kernels::Run& run) -> std::optional<double> {
      const kernels::Lens& lens = buffer.lens;
      const double pen = std::max(buffer.radii.pen, buffer.radii.least_pen) + 1;
      const Vector3 center = lens.axes.point(run.center());
      const Vector3 half = turned_half(lens.axes, run) + Vector3{pen, pen, pen};
      if (!lens.bounds(center, half).meets(buffer.box())) return std::nullopt;
      return cell / lens.gain(center.z + half.z);
    };
  }

  /// In a draft, one segment stands for those within about a sample of it.
  void draw_tubes(const kernels::GBuffer& buffer) {
    const double cell = frame_.is_draft ? kSolidKeptCell / buffer.lens.axes.left.length() : 0;
    Engine& engine = scene_.engine();
    const auto draw_batch = [&](const kernels::KeptParts& kept, std::size_t count) {
      const kernels::UnpackedTubes tubes{lines_.resize(count), attributes_.resize(count),
                                         layers_.resize(count), layering_of(scene_),
                                         static_cast<float>(cell / frame_.width_unit)};
      engine.draw().unpack(kept, tubes);
      engine.solids().rasterise(
          kernels::Tubes{
              tubes.lines, tubes.attributes, 0, kernels::kShadeFromDepth, {}, tubes.layers},
          buffer);
    };
    in_batches(engine, figure_.parts(wanted_by(buffer, cell), false), looks_.rule, draw_batch);
  }

  Scene& scene_;
  KeptFigure& figure_;
  Frame frame_;
  SolidLooks looks_{scene_, frame_};
  Buffer<Segment3<double>> lines_{scene_.engine().memory()};
  Buffer<kernels::Attributes> attributes_{scene_.engine().memory()};
  Buffer<std::int64_t> layers_{scene_.engine().memory()};
};

}  // namespace

std::unique_ptr<StrokeSource> make_kept_strokes(Scene& scene, KeptFigure& figure,
                                                const Frame& frame) {
  return std::make_unique<KeptStrokes>(scene, figure, frame);
}

std::unique_ptr<SolidSource> make_kept_solids(Scene& scene, KeptFigure& figure,
                                              const Frame& frame) {
  return std::make_unique<KeptSolids>(scene, figure, frame);
}

}  // namespace lsys
