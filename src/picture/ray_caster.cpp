#include "picture/ray_caster.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "picture/level_of_detail.hpp"
#include "picture/ray_tables.hpp"
#include "word/pieces.hpp"

namespace lsys {
namespace {

using kernels::DepthBuffer;
using kernels::kCellSide;
using kernels::Vector3;

// Half the length of a node that is drawn as one tube, in pixels.
constexpr float kFinestNode = 0.72F;
// In samples. A figure too large for floats is cut to this, so that a cell meets few starts.
constexpr double kLargestStartOfCut = 1024;
// The first rays hide most of what is behind them, so batches start small.
constexpr std::size_t kFirstBatch = 32;
constexpr std::size_t kLargestBatch = 1024;
// Where more nodes than this vie for the front, it finishes each before it takes the next.
constexpr std::size_t kMostPending = 1 << 14;
// A view can look through a figure almost without end. So it stops after this much work, in the
// units of kernels::RayWork, which is several times what a dense figure takes.
constexpr double kMostWorkPerSample = 128;
constexpr double kWorkAlwaysAllowed = 4e6;
constexpr double kWorkOfOpening = 256;
constexpr double kWorkOfFillingASample = 0.5;

/// A part of the figure, and where it can show.
struct SeenPart {
  SolidPart part;             // In world units.
  kernels::Axes<double> box;  // In the lens's frame.
  std::int64_t nearness;
  Box bounds;  // In samples.
};

/// One buffer's way down the graph.
class RayDescent {
 public:
  RayDescent(Engine& engine, const SolidGraph& graph, const RayTables& tables,
             kernels::RayScene scene, const DepthBuffer& buffer)
      : engine_(engine),
        graph_(graph),
        tables_(tables),
        scene_(scene),
        buffer_(buffer),
        columns_(kernels::cells_across(buffer.width)),
        farthest_(std::size_t{1} * columns_ *
                  kernels::cells_across(buffer.end_row - buffer.first_row)) {}

  /// Returns whether it was faithful.
  bool run(const SolidPart& whole) {
    scene_.work = ray_work_.zeroed(1);
    add(whole);
    const double largest = !pending_.empty() && length_of(pending_[0]) <= kernels::kLargestRayStart
                               ? kernels::kLargestRayStart
                               : kLargestStartOfCut;
    const auto samples = static_cast<double>(buffer_.samples.size());
    const double most_work = kMostWorkPerSample * samples + kWorkAlwaysAllowed;
    std::size_t batch = kFirstBatch;
    for (double by_rays = 0; !pending_.empty() && own_work_ + by_rays < most_work;) {
      const SeenPart next = take_nearest();
      if (is_hidden(next)) continue;
      if (SolidGraph::is_shape(next.part.node)) {
        own_work_ += kWorkOfFillingASample * next.bounds.width() * next.bounds.height();
        add_shape(next.part);
      } else if (length_of(next) <= largest) {
        starts_.push_back(start_of(next));
      } else {
        open(next.part);
      }
      if (starts_.size() + lines_.size() + triangles_.size() < batch) continue;
      draw();
      find_farthest();
      by_rays = static_cast<double>(memory_.read(ray_work_.span(), 0).amount);
      batch = std::min(2 * batch, kLargestBatch);
    }
    draw();
    if (buffer_.samples_per_pixel == 1)
      return true;  // No one would see, so the host need not wait.
    return std::ranges::all_of(pending_, [&](const SeenPart& seen) { return is_hidden(seen); }) &&
           static_cast<double>(memory_.read(ray_work_.span(), 0).coarsened) < samples / 100;
  }

 private:
  double length_of(const SeenPart& seen) const {
    const Vector3& side = seen.box.heading;
    return 2 * std::hypot(side.x, side.y, side.z) * buffer_.lens.gain(seen.box.position.z);
  }

  void open(const SolidPart& parent) {
    own_work_ += kWorkOfOpening;
    const auto older = std::ssize(pending_);
    for (const SolidPart& part : graph_.parts(parent.node)) add(parent.then(part));
    const bool starts_diving = !is_diving_ && pending_.size() > kMostPending;
    is_diving_ |= starts_diving;
    if (is_diving_)
      std::ranges::sort(pending_.begin() + (starts_diving ? 0 : older), pending_.end(), {},
                        &SeenPart::nearness);
  }

  SeenPart take_nearest() {
    if (!is_diving_) std::ranges::pop_heap(pending_, {}, &SeenPart::nearness);
    const SeenPart nearest = pending_.back();
    pending_.pop_back();
    return nearest;
  }

  /// Unless it is out of view.
  void add(const SolidPart& part) {
    const kernels::Lens& lens = buffer_.lens;
    const kernels::Axes<double> box =
        lens.axes.then(part.axes.then(RayTables::box_of(graph_, part.node)));
    const auto [a, b, c, at] = box;
    const TubeWidths widths = graph_[part.node].widths.entered_with(part.width);
    const double radius =
        std::max(widths.set * buffer_.radii.half_step, 1.0 * widths.inherited * buffer_.radii.pen) +
        buffer_.radii.least / lens.gain(at.z);
    const Vector3 half{std::abs(a.x) + std::abs(b.x) + std::abs(c.x) + radius,
                       std::abs(a.y) + std::abs(b.y) + std::abs(c.y) + radius,
                       std::abs(a.z) + std::abs(b.z) + std::abs(c.z) + radius};
    const Box bounds = lens.bounds(at, half);
    const Box band{0, 1.0 * buffer_.first_row, buffer_.width - 1.0, buffer_.end_row - 1.0};
    if (!bounds.padded(1).meets(band)) return;
    // The box's outline is a hexagon, and the picture may lie beyond any pair of its sides.
    const double reach =
        std::hypot(lens.half_width, lens.half_height) / lens.gain(at.z - half.z) + radius;
    for (const Vector3& side : {a, b, c}) {
      const auto across = [&](const Vector3& vector) {
        return std::abs(vector.x * side.y - vector.y * side.x);
      };
      if (across(at) > across(a) + across(b) + across(c) + reach * std::hypot(side.x, side.y))
        return;
    }
    const auto x = [&](double value) {
      return std::clamp(std::floor(value), band.min_x, band.max_x);
    };
    const auto y = [&](double value) {
      return std::clamp(std::floor(value), band.min_y, band.max_y);
    };
    pending_.push_back({part,
                        box,
                        buffer_.nearness(lens.project(at + half).z) + 1,
                        {x(bounds.min_x), y(bounds.min_y), x(bounds.max_x), y(bounds.max_y)}});
    if (!is_diving_) std::ranges::push_heap(pending_, {}, &SeenPart::nearness);
  }

  /// Calls `visit(cell)` for each that the samples from corner to corner of `bounds` lie in.
  template <class Visit>
  void for_each_cell(const Box& bounds, const Visit& visit) const {
    const auto cell = [](double sample) { return static_cast<std::size_t>(sample) / kCellSide; };
    for (std::size_t row = cell(bounds.min_y - buffer_.first_row);
         row <= cell(bounds.max_y - buffer_.first_row); ++row) {
      for (std::size_t column = cell(bounds.min_x); column <= cell(bounds.max_x); ++column)
        visit(row * columns_ + column);
    }
  }

  bool is_hidden(const SeenPart& seen) const {
    bool shows = false;
    for_each_cell(seen.bounds,
                  [&](std::size_t cell) { shows |= farthest_[cell] <= seen.nearness; });
    return !shows;
  }

  kernels::RayStart start_of(const SeenPart& seen) const {
    const auto [a, b, c, at] = seen.box;
    const double base = std::trunc(at.z / kernels::kLargestRayStart) * kernels::kLargestRayStart;
    const double gain = buffer_.lens.gain(base);
    const auto scaled = [&](const Vector3& vector) { return (vector * gain).as<float>(); };
    const auto sample = [](double value) { return static_cast<std::int32_t>(value); };
    return {{{scaled(a), scaled(b), scaled(c), scaled({0, 0, at.z - base})},
             seen.part.lineage,
             tables_.parts[seen.part.node],
             static_cast<float>(buffer_.radii.of(seen.part.width) * gain)},
            at.x * gain,
            at.y * gain,
            base,
            seen.nearness,
            sample(seen.bounds.min_x),
            sample(seen.bounds.min_y),
            sample(seen.bounds.max_x + 1),
            sample(seen.bounds.max_y + 1)};
  }

  /// It may be far too large for floats, so it is drawn like those of a figure without a graph.
  void add_shape(const SolidPart& part) {
    const kernels::Look shade = scene_.shading.of(part.lineage.then(graph_[part.node].typical));
    const Vector3 from = part.axes.position;
    const Vector3 to = from + part.axes.heading;
    if (part.node == SolidGraph::kTriangle)
      return triangles_.push_back({from, to, from + part.axes.left, shade});
    lines_.push_back({from.x, from.y, from.z, to.x, to.y, to.z});
    attributes_.push_back({.depth = shade, .width = part.width});
  }

  void draw() {
    SolidPasses& passes = engine_.solids();
    if (!lines_.empty()) {
      const Buffer<Segment3<double>> lines(memory_, std::exchange(lines_, {}));
      const Buffer<kernels::Attributes> attributes(memory_, std::exchange(attributes_, {}));
      passes.draw({lines.span(), attributes.span(), 0, kernels::kShadeFromDepth}, buffer_);
    }
    if (!triangles_.empty())
      passes.draw(
          kernels::Triangles{
              Buffer<kernels::Triangle>(memory_, std::exchange(triangles_, {})).span()},
          buffer_);
    if (starts_.empty()) return;

    std::ranges::sort(starts_, std::greater(), &kernels::RayStart::nearness);
    std::vector<std::vector<std::uint32_t>> by_cell(farthest_.size());
    for (std::uint32_t i = 0; i < starts_.size(); ++i) {
      const kernels::RayStart& start = starts_[i];
      for_each_cell({1.0 * start.left, 1.0 * start.top, start.right - 1.0, start.bottom - 1.0},
                    [&](std::size_t cell) {
                      if (farthest_[cell] <= start.nearness) by_cell[cell].push_back(i);
                    });
    }
    Pieces<std::uint32_t> lists;
    for (const std::vector<std::uint32_t>& list : by_cell) lists.add(list);
    const Buffer<kernels::RayStart> starts(memory_, std::exchange(starts_, {}));
    const Buffer<kernels::Piece> cells(memory_, lists.pieces);
    const Buffer<std::uint32_t> listed(memory_, lists.items);
    scene_.starts = starts.span();
    scene_.cells = cells.span();
    scene_.listed = listed.span();
    passes.cast_rays(scene_, buffer_);
  }

  void find_farthest() {
    Buffer<std::uint64_t> distances(memory_);
    engine_.solids().find_farthest(buffer_, distances.zeroed(farthest_.size()));
    kernels::HostReader<std::uint64_t> reader(memory_);
    std::ranges::transform(reader.read(distances.span()), farthest_.begin(),
                           [](std::uint64_t distance) {
                             return kernels::kNearest - static_cast<std::int64_t>(distance);
                           });
  }

  Engine& engine_;
  kernels::Memory& memory_ = engine_.memory();
  const SolidGraph& graph_;
  const RayTables& tables_;
  kernels::RayScene scene_;
  const DepthBuffer& buffer_;
  std::size_t columns_;
  std::vector<std::int64_t> farthest_;  // By cell: the least nearness that is drawn there.
  std::vector<SeenPart> pending_;       // A heap, until it is too large.

  Buffer<kernels::RayWork> ray_work_{memory_};
  double own_work_ = 0;

  bool is_diving_ = false;

  // The batch in hand.
  std::vector<kernels::RayStart> starts_;
  std::vector<Segment3<double>> lines_;
  std::vector<kernels::Attributes> attributes_;
  std::vector<kernels::Triangle> triangles_;
};

class RayCaster final : public SolidSource {
 public:
  RayCaster(Job& job, const Frame& frame, float coarseness)
      : job_(job),
        frame_(frame),
        coarseness_(coarseness),
        graph_(*job.figure().solid_graph()),
        tables_(graph_) {
    warn_of_lost_pixels(job, frame);
  }

  bool draw(std::span<const DepthBuffer> buffers) override {
    const double step = job_.system().step;
    const kernels::Axes<double> first = first_axes(job_.system());
    const SolidPart whole{
        graph_.root(), {first.heading * step, first.left * step, first.up * step}, {}};
    bool is_faithful = true;
    for (const DepthBuffer& buffer : buffers)
      is_faithful &=
          RayDescent(job_.engine(), graph_, tables_, scene_for(buffer), buffer).run(whole);
    return is_faithful;
  }

 private:
  kernels::RayScene scene_for(const DepthBuffer& buffer) const {
    const kernels::ShadeRule rule = spread_shade_rule(job_, frame_);
    const kernels::RayShading shading{frame_.colour_mode == ColourMode::path ? 1.0F : 0.0F,
                                      static_cast<float>(rule.per_depth),
                                      static_cast<float>(rule.per_colour)};
    // Among segments too small to see, no one can tell which is in front.
    const float slack = frame_.step < 1 ? 0.5F * static_cast<float>(buffer.samples_per_pixel) : 0;
    return {
        batches_.span(),
        graph_[graph_.root()].height,
        shading,
        coarseness_ * std::max(kFinestNode * static_cast<float>(buffer.samples_per_pixel), 1.5F),
        coarseness_ * slack,
        {},
        {},
        {},
        {}};
  }

  Job& job_;
  Frame frame_;
  float coarseness_;
  const SolidGraph& graph_;
  RayTables tables_;
  Buffer<kernels::PartBatch> batches_{job_.engine().memory(), tables_.batches};
};

}  // namespace

std::unique_ptr<SolidSource> make_ray_caster(Job& job, const Frame& frame, float coarseness) {
  return std::make_unique<RayCaster>(job, frame, coarseness);
}

}  // namespace lsys
