#include "picture/labels/studio.hpp"

#include <deque>

#include "picture/solid/solid_painter.hpp"
#include "picture/stroke_source.hpp"

namespace lsys {
namespace {

class SpecimenSolids final : public SolidSource {
 public:
  SpecimenSolids(Engine& engine, const Specimen& specimen, const SolidLooks& looks)
      : engine_(engine), specimen_(specimen), looks_(looks) {
    for (const PolygonLists& lists : specimen.polygons)
      batches_.emplace_back(engine.memory(), lists);
  }

  bool begin(const kernels::GBuffer& /*picture*/) override { return true; }

  void draw(std::span<const kernels::GBuffer> buffers) override {
    const kernels::Tubes tubes{lines_.span(), attributes_.span(), 0, looks_.rule,
                               specimen_.layering};
    for (const kernels::GBuffer& buffer : buffers) engine_.solids().rasterise(tubes, buffer);
    for (const PolygonBatch& batch : batches_)
      batch.draw(engine_, specimen_.frame, looks_, buffers);
  }

 private:
  Engine& engine_;
  const Specimen& specimen_;
  const SolidLooks& looks_;
  Buffer<Segment3<double>> lines_{engine_.memory(), specimen_.lines};
  Buffer<kernels::Attributes> attributes_{engine_.memory(), specimen_.attributes};
  std::vector<PolygonBatch> batches_;
};

std::size_t bytes_of_solids(const Specimen& specimen) {
  std::size_t bytes =
      specimen.lines.size() * (sizeof(Segment3<double>) + sizeof(kernels::Attributes));
  for (const PolygonLists& lists : specimen.polygons) bytes += lists.bytes();
  return bytes;
}

}  // namespace

Specimen::Specimen(Scene& scene, Frame shown)
    : frame(std::move(shown)),
      overview(scene.overview()),
      camera(scene.camera()),
      style(scene.system().style) {}

void Specimen::keep_solids(Scene& scene) {
  const auto check_size = [&] {
    if (bytes_of_solids(*this) > scene.options().memory / 4)
      throw kernels::OverBudget("labels, which take every shape as it is");
  };
  rule = spread_shade_rule(scene, frame);
  layering = layering_of(scene);
  if (!scene.features().has_smooth_limbs) {
    scene.stream<Segment3<double>>({.with_attributes = true}, [&](const auto& chunk) {
      lines.insert(lines.end(), chunk.lines.begin(), chunk.lines.end());
      attributes.insert(attributes.end(), chunk.attributes.begin(), chunk.attributes.end());
      check_size();
    });
  }
  stream_polygon_lists(scene, [&](PolygonLists& lists) {
    polygons.push_back(std::move(lists));
    check_size();
  });
}

/// One specimen in the engine's memory.
class Studio::Sitting {
 public:
  Sitting(Engine& engine, const Specimen& specimen, const Arrays& wanted)
      : engine_(engine),
        specimen_(specimen),
        looks_(engine.memory(), specimen.overview.shapes.get(), specimen.frame, specimen.rule) {
    if (wanted.color && specimen.pixels.empty())
      painter_.emplace(engine, specimen.frame, specimen.overview, specimen.camera, specimen.style,
                       std::make_unique<SpecimenSolids>(engine, specimen, looks_));
  }

  /// Whether no pass of it reuses a buffer, so that they may be put off.
  bool can_share() const {
    return !painter_ || (painter_->band_rows() == specimen_.frame.height &&
                         std::ranges::all_of(specimen_.polygons, [](const PolygonLists& lists) {
                           return lists.outlines.empty();
                         }));
  }

  void paint(DeviceSpan<Color> pixels) {
    if (!painter_)
      return engine_.memory().upload(pixels.address(), specimen_.pixels.data(),
                                     pixels.size() * sizeof(Color));
    const std::size_t width = specimen_.frame.width;
    for (std::uint32_t top = 0, rows = 0; top < specimen_.frame.height; top += rows) {
      rows = std::min(painter_->band_rows(), specimen_.frame.height - top);
      painter_->paint_into(top, pixels.slice(top * width, rows * width));
    }
  }

  void label(DeviceSpan<std::uint64_t> offers, const kernels::LabelImages& images) {
    const LabelledShapes& shapes = specimen_.shapes.value();
    const std::size_t area = std::size_t{specimen_.frame.width} * specimen_.frame.height;
    engine_.solids().cast_labels(
        {{pinhole_of(specimen_.frame, specimen_.overview, specimen_.camera), offers.slice(0, area),
          offers.slice(area, offers.size() - area)},
         cones_.assign(shapes.cones),
         flakes_.assign(shapes.flakes),
         pieces_.assign(shapes.pieces),
         skins_.assign(shapes.table.skins),
         looks_.textures()},
        images);
  }

 private:
  Engine& engine_;
  const Specimen& specimen_;
  SolidLooks looks_;
  std::optional<SolidPainter> painter_;
  Buffer<kernels::Cone> cones_{engine_.memory()};
  Buffer<kernels::Flake> flakes_{engine_.memory()};
  Buffer<kernels::SurfacePiece> pieces_{engine_.memory()};
  Buffer<kernels::Skin> skins_{engine_.memory()};
};

double Studio::load_of(const Specimen& specimen) const {
  // A larger picture fills a card alone, and its large shapes need a thread for each patch.
  constexpr double kMostPixelsToShare = 320 * 320;
  constexpr double kBytesPerPixel = 40;
  constexpr double kBytesPerSample = 8;
  constexpr double kBytesPerShadowedSample = 64;
  constexpr double kMostSpecimens = 256;
  const Frame& frame = specimen.frame;
  const double pixels = std::pow(std::max(frame.width, frame.height), 2);
  if (memory_.is_shared() || pixels > kMostPixelsToShare) return 1;
  double bytes = pixels * kBytesPerPixel +
                 static_cast<double>(bytes_of_solids(specimen) +
                                     (specimen.shapes ? specimen.shapes->bytes() : 0));
  if (wanted_.color)
    bytes +=
        pixels * frame.samples_across * frame.samples_across *
        (specimen.style.lighting == Lighting::shadows ? kBytesPerShadowedSample : kBytesPerSample);
  if (const auto& library = specimen.overview.shapes) {
    for (const ShapeLibrary::Texture& texture : library->textures)
      bytes += 1.5 * static_cast<double>(std::span(texture.image->levels[0].texels).size_bytes());
  }
  return std::max(2 * bytes / static_cast<double>(memory_.budget()), 1 / kMostSpecimens);
}

Studio::Images Studio::draw(std::span<const Specimen> specimens) {
  const std::size_t count = specimens.size();
  const std::size_t all = count * specimens[0].frame.width * specimens[0].frame.height;
  const Images images{
      colours_.resize(wanted_.color ? all : 0),
      {depths_.resize(wanted_.depth ? all : 0), normals_.resize(wanted_.normal ? all : 0),
       organs_.resize(wanted_.organ ? all : 0)}};
  const auto offers = offers_.zeroed(wanted_.normal ? 2 * all : wanted_.has_labels() ? all : 0);
  std::deque<Sitting> sittings;
  for (const Specimen& specimen : specimens) sittings.emplace_back(engine_, specimen, wanted_);
  const auto draw_one = [&](std::size_t i) {
    const auto own = [&](auto span) {
      return span.slice(span.size() / count * i, span.size() / count);
    };
    if (wanted_.color) sittings[i].paint(own(images.colours));
    if (wanted_.has_labels())
      sittings[i].label(own(offers), {own(images.labels.depths), own(images.labels.normals),
                                      own(images.labels.organs)});
  };
  if (count > 1 && std::ranges::all_of(sittings, &Sitting::can_share)) {
    engine_.solids().side_by_side(count, draw_one);
  } else {
    for (std::size_t i = 0; i < count; ++i) draw_one(i);
  }
  return images;
}

}  // namespace lsys
