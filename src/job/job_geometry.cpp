// The part of Job that concerns the figure: tracing it, and finding where it lies.
#include <fmt/core.h>

#include <cmath>

#include "geometry/polygons.hpp"
#include "grammar/text.hpp"
#include "job/job.hpp"

namespace lsys {
namespace {

[[noreturn]] void report_overflow(const System& system) {
  throw InputError(fmt::format("{} at n={} is too large for the range of a double",
                               printable(system.name), system.iterations));
}

kernels::Extent extent_of_polygons(Job& job, bool seen_by_camera) {
  kernels::Extent extent;
  stream_triangles(job, seen_by_camera, [&](std::span<const kernels::Triangle> triangles) {
    for (const auto& [a, b, c, shade] : triangles) {
      extent = extent + kernels::Extent::of({a.x, a.y, a.z, b.x, b.y, b.z}, 0) +
               kernels::Extent::of({c.x, c.y, c.z, c.x, c.y, c.z}, 0);
    }
  });
  return extent;
}

}  // namespace

const Headings& Job::headings() { return headings_ ? *headings_ : headings_.emplace(grammar_); }

const Graph* Job::graph() {
  if (!graph_)
    graph_ =
        features_.is_similar ? Graph::build(grammar_, headings(), options_.memory / 4) : nullptr;
  return graph_->get();
}

std::optional<Figure> Job::figure(const Tracing& tracing) {
  const bool is_empty =
      tracing.content == Content::lines && !std::isfinite(growth_.last().segments);
  if (!is_empty) guard({.segments = true});
  check_brackets();
  if (is_empty) return std::nullopt;

  kernels::Axes<double> camera;
  if (tracing.seen_by_camera && features_.is_3d)
    camera = camera_axes(camera_, pivot() * (1 / system().step));
  if (features_.route != TurtleRoute::serial && has_drawable_blocks(derivation())) {
    return Figure{grammar_, features_, headings(), derivation(), tracing.content, camera};
  }
  if (!unblocked_) unblocked_ = plan(Shortcut::strides);
  return Figure{grammar_, features_, headings(), *unblocked_, tracing.content, camera};
}

kernels::Extent Job::enclose_segments(bool seen_by_camera) {
  kernels::Extent extent;
  const Tracing tracing{Content::lines, seen_by_camera, "measuring"};
  if (features_.route == TurtleRoute::plane && features_.has_unit_steps) {
    Buffer<Box> scratch(engine().memory());
    ChunkTarget<Segment<double>> target(engine().memory(), false, [&](const auto& chunk) {
      extent.box = extent.box + engine().plane_turtle().enclose(chunk.lines, scratch);
      extent.segments += chunk.lines.size();
    });
    trace(target, tracing);
    extent.painted = extent.box;
    extent.length = static_cast<double>(extent.segments) * system().step;
    return extent;
  }
  Buffer<kernels::Extent> scratch(engine().memory());
  ChunkTarget<Segment3<double>> target(
      engine().memory(), features_.has_widths, [&](const auto& chunk) {
        extent = extent + engine().space_turtle().enclose(chunk.lines, chunk.attributes,
                                                          system().step, scratch);
      });
  trace(target, tracing);
  if (!std::isfinite(extent.length)) report_overflow(system());
  return extent;
}

const kernels::Extent& Job::extent() {
  if (extent_) return *extent_;
  if (graph() == nullptr) return extent_.emplace(enclose_segments(false));
  const Node& root = (*graph())[graph()->root()];
  const double step = system().step;
  const Box box{root.box.min_x * step, root.box.min_y * step, root.box.max_x * step,
                root.box.max_y * step};
  if (root.overflows || (root.draws() && !std::isfinite(box.width() + box.height())))
    report_overflow(system());
  // Only the ratio of length to segments matters, and either can outgrow its type.
  return extent_.emplace(
      kernels::Extent{box, box, 0, 0, root.mean_step * step, root.draws() ? 1U : 0U});
}

kernels::Vector3 Job::pivot() {
  if (!whole_) whole_ = extent() + extent_of_polygons(*this, false);
  if (whole_->box.empty()) return {0, 0, 0};
  return {whole_->box.center_x(), whole_->box.center_y(),
          features_.is_3d ? whole_->min_z / 2 + whole_->max_z / 2 : 0};
}

const Outline& Job::outline() {
  if (outline_) return *outline_;
  Outline outline{.is_3d = features_.is_3d,
                  .is_solid = features_.is_solid(),
                  .has_colours = features_.has_colours,
                  .narrows = grammar_.uses({Action::narrow}),
                  .pivot = pivot()};
  const kernels::Extent& whole = whole_.value();
  outline.box = features_.is_3d ? (enclose_segments(true) + extent_of_polygons(*this, true)).painted
                                : whole.painted;
  outline.step = extent().length > 0 ? extent().length / static_cast<double>(extent().segments)
                                     : system().step;
  if (!whole.box.empty()) {
    const double widest = whole.painted.width() - whole.box.width();
    const double deep = features_.is_3d ? whole.max_z - whole.min_z + widest : 0;
    outline.radius = std::hypot(whole.painted.width(), whole.painted.height(), deep) / 2;
  }
  return outline_.emplace(outline);
}

bool Job::draws_nothing() {
  if (outline_ || features_.has_polygons) return outline().box.empty();
  return counts().segments == 0;
}

std::string Job::route() {
  const std::string word = grammar_.has_contexts()   ? "contexts, with the whole word in memory"
                           : grammar_.is_conditional ? "parametric rules, streamed"
                           : options_.method == Method::scan ? "every generation, streamed"
                                                             : "cached blocks, streamed";
  const char* const turtle = features_.route == TurtleRoute::serial  ? "serial turtle"
                             : features_.route == TurtleRoute::plane ? "scan in the plane"
                                                                     : "scan in space";
  return word + "; " + turtle;
}

Info Job::info() {
  const bool by_scan = options_.method == Method::scan;
  if (is_stepwise()) guard({.segments = true});
  Counts found = counts();
  if (by_scan && grammar_.is_fixed() && !features_.has_cuts) found = count_symbols();
  Info info{found.symbols.get_str(), found.segments.get_str(), found.max_depth.get_str()};
  info.route = route();
  if (found.segments == 0) return info;
  try {
    const kernels::Extent all = by_scan ? enclose_segments(false) : extent();
    // Adding zero turns -0 into 0.
    Bounds& bounds = info.bounds.emplace(Bounds{{all.box.min_x + 0.0, all.box.min_y + 0.0},
                                                {all.box.max_x + 0.0, all.box.max_y + 0.0}});
    if (features_.is_3d) {
      bounds.min.push_back(all.min_z + 0.0);
      bounds.max.push_back(all.max_z + 0.0);
    }
    if (!by_scan && graph() != nullptr && !graph()->is_tight()) {
      info.note = "the outline has too many corners to keep, so the bounds may be slightly small";
    }
  } catch (const InputError& error) {
    info.note = std::string("no bounds: ") + error.what();
  }
  return info;
}

}  // namespace lsys
