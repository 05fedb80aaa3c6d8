#include "job/job_figure.hpp"

#include <cmath>

#include "geometry/extent.hpp"
#include "graph/merge_alike.hpp"
#include "graph/sequels.hpp"
#include "job/job.hpp"
#include "scene/exact/exact_figure.hpp"
#include "scene/solid/solid_extent.hpp"

namespace lsys {

JobFigure::JobFigure(JobSetup& job, JobWord& word)
    : job_(job), word_(word), camera_(job.system().style.camera.value_or(kDefaultCamera)) {}

const Headings& JobFigure::headings() {
  if (headings_) return *headings_;
  const Plan& plan = job_.plan();
  const bool turns_by_parameters = job_.features().takes_parameters && job_.features().is_similar &&
                                   (plan.has_graph || plan.turtle == TurtleRoute::plane);
  return headings_.emplace(job_.grammar(), turns_by_parameters ? &job_.word_graph() : nullptr);
}

const PlaneGraph& JobFigure::graph() {
  return graph_ ? *graph_ : graph_.emplace(merge_alike(job_.word_graph()), headings());
}

const SolidGraph* JobFigure::try_solid_graph() {
  if (!solid_graph_) {
    WordGraph word = merge_alike(job_.word_graph());
    if (job_.features().has_smooth_limbs) word = with_sequels(word);
    const GraphTraits traits(word);
    const std::size_t memory = job_.options().memory / 4;
    solid_graph_ = SolidGraph::of(traits, rounded_net_moves(traits, memory, [&] { job_.poll(); }),
                                  !job_.features().is_3d, memory);
  }
  return solid_graph_ ? &*solid_graph_ : nullptr;
}

const SolidGraph* JobFigure::solid_graph() {
  if (!job_.plan().has_graph || job_.features().is_similar) return nullptr;
  const SolidGraph* solids = try_solid_graph();
  if (solids == nullptr) job_.give_up_solid_graph();
  return solids;
}

std::shared_ptr<const SceneTables> JobFigure::tables(kernels::Radii radii, bool is_preview) {
  const SolidGraph& solids = solid_graph_.value();
  if (solids[solids.root()].widths.inherited == 0) radii.pen = radii.least_pen = 0;
  // Tables from another zoom have pens of another width, in steps. Far wider ones would blot the
  // view.
  constexpr double kMostChangeOfPen = 16;
  const auto is_near = [](double one, double other) {
    return one <= kMostChangeOfPen * other && other <= kMostChangeOfPen * one;
  };
  if (tables_ &&
      (tables_->radii == radii || (is_preview && is_near(tables_->radii.pen, radii.pen) &&
                                   is_near(tables_->radii.least, radii.least))))
    return tables_;
  tables_.reset();
  return tables_ =
             std::make_shared<SceneTables>(solids, radii, !job_.features().is_3d,
                                           job_.engine().memory().budget() / 2, job_.workers());
}

const SolidGraph* JobFigure::graph_of_bounds() {
  return takes_bounds(job_.features().is_affine) ? solid_graph() : nullptr;
}

std::optional<Figure> JobFigure::prepare(const Tracing& tracing) {
  const Features& features = job_.features();
  const double log_segments = job_.estimate().segments;
  if (tracing.content != Content::lines && !features.has_polygons) return std::nullopt;
  const bool is_empty = tracing.content == Content::lines && !std::isfinite(log_segments) &&
                        job_.options().population.is_one_plant();
  if (!is_empty)
    job_.guard().check({.segments = true, .polygons = tracing.content != Content::lines});
  word_.check_brackets();
  if (is_empty) return std::nullopt;
  if (features.has_polygons) word_.expect_rereading();  // Their corners take a walk of their own.

  kernels::Camera<double> seen = tracing.seen_by_camera ? camera() : kernels::Camera<double>{};
  seen.axes.position = seen.axes.position * (1 / job_.system().step);
  const auto emitted =
      [this, are_lines = tracing.content == Content::lines,
       report = job_.reporter(tracing.activity, "segments", log_segments)](std::size_t count) {
        has_drawn_ |= are_lines && count > 0;
        report(count);
      };
  const kernels::Interval& share = tracing.share;
  const auto [begin, end] = tracing.ignores_window ? kAllSegments : window_;
  const kernels::Interval window{begin + share.begin,
                                 share.end == SIZE_MAX ? end : begin + share.end};
  const bool counts_segments = !counts_polygons_ && (window.begin > 0 || window.end < SIZE_MAX);
  const Content content =
      tracing.content == Content::corners && counts_segments ? Content::both : tracing.content;
  Figure figure{
      plants_.grammar(),
      features,
      headings(),
      word_.derivation(job_.plan().for_turtle),
      job_.plan().turtle,
      content,
      seen,
      emitted,
      tracing.bookmarks,
      window,
      counts_polygons_,
      tracing.ignores_window || tracing.seen_by_camera ? kernels::Vector3{0, 0, 0} : shift_,
      plants_.for_tracing(content),
      tracing.ancestry};
  figure.kept = records_for(tracing, figure);
  return figure;
}

const KeptRecords* JobFigure::records_for(const Tracing& tracing, Figure figure) {
  // Records that are turned afterward differ in their last bits, which only a measure can bear.
  if (job_.plan().most_kept_records == 0 || !job_.is_picture() ||
      !job_.engine().memory().is_shared() || tracing.bookmarks != nullptr ||
      tracing.ancestry.ends || tracing.ancestry.parents ||
      (tracing.seen_by_camera && !tracing.ignores_window))
    return nullptr;
  if (!records_ && !has_many_records_) keep_records(std::move(figure));
  return records_ ? &*records_ : nullptr;
}

void JobFigure::keep_records(Figure figure) {
  figure.content = Content::both;
  figure.camera = {};
  figure.emitted = [report = figure.emitted](std::size_t /*count*/) { report(0); };
  figure.window = kAllSegments;
  figure.shift = {0, 0, 0};
  KeptRecords records;
  struct TooMany : std::exception {};
  const auto keep = [&](const auto& chunk) {
    if (records.lines.size() + chunk.lines.size() > job_.plan().most_kept_records) throw TooMany();
    records.lines.insert(records.lines.end(), chunk.lines.begin(), chunk.lines.end());
    records.attributes.insert(records.attributes.end(), chunk.attributes.begin(),
                              chunk.attributes.end());
  };
  try {
    stream<Segment3<double>>(job_.engine(), figure, {.with_attributes = true}, keep);
    records_ = std::move(records);
  } catch (const TooMany&) {
    has_many_records_ = true;  // The plan has only an estimate.
  }
}

std::optional<Segment3<double>> JobFigure::first_segment(const Tracing& tracing) {
  struct Found : std::exception {};
  std::optional<Segment3<double>> first;
  const auto take = [&](const auto& chunk) {
    if (chunk.lines.empty()) return;
    first = in_space(chunk.lines[0]);
    throw Found();
  };
  try {
    job_.features().is_3d ? job_.stream<Segment3<double>>({}, take, tracing)
                          : job_.stream<Segment<double>>({}, take, tracing);
  } catch (const Found&) {
    return first;
  }
  return std::nullopt;
}

bool JobFigure::has_segment(std::uint64_t number) {
  if (number < least_segments_) return true;
  const auto figure = prepare({.activity = "counting"});
  least_segments_ = figure ? count_segments(job_.engine(), *figure, number + 1) : 0;
  return number < least_segments_;
}

std::uint64_t JobFigure::count_by_tracing() {
  if (segments_) return *segments_;
  if (extent_ && note_on_extent_.empty()) return extent_->segments;
  const auto figure = prepare({.activity = "counting"});
  return segments_.emplace(figure ? count_segments(job_.engine(), *figure) : 0);
}

std::uint32_t JobFigure::depth_by_tracing() {
  if (depth_) return *depth_;
  std::uint32_t depth = 0;
  job_.stream<Segment3<double>>({.with_attributes = true},
                                [&](const auto& chunk) {
                                  for (const kernels::Attributes& one : chunk.attributes)
                                    depth = std::max(depth, one.depth);
                                },
                                {.activity = "measuring", .ignores_window = true});
  return depth_.emplace(depth);
}

void JobFigure::count_from_start() {
  struct Found : std::exception {};
  shift_ = {0, 0, 0};
  if (window_.begin == window_.end) return;
  if (const auto first = first_segment({.share = {0, 1}})) {
    shift_ = {first->x0, first->y0, first->z0};
    return;
  }
  try {
    job_.stream_polygons([&](const Polygon& polygon) {
      if (polygon.corners.empty()) return;
      shift_ = polygon.corners[0];
      throw Found();
    });
  } catch (const Found&) {
    return;
  }
}

Scene& JobFigure::of_polygons() {
  JobFigure* const source = polygon_source_ ? polygon_source_() : nullptr;
  if (source == nullptr) return job_;
  source->camera_ = camera_;
  source->shift_ = shift_;
  return source->job_;
}

kernels::TurnedExtent JobFigure::measure(Content content, bool seen_by_camera) {
  const auto figure = prepare({.content = content,
                               .seen_by_camera = seen_by_camera,
                               .activity = "measuring",
                               .ignores_window = true});
  if (!figure) return {};
  word_.expect_rereading();
  return extent_by_tracing(job_.engine(), *figure,
                           camera_at<double>(first_camera_, {0, 0, 0}, 0).axes);
}

const kernels::TurnedExtent& JobFigure::measured(Content content) {
  auto& known = content == Content::lines ? measured_lines_ : measured_corners_;
  return known ? *known : known.emplace(measure(content, false));
}

std::optional<kernels::Extent> JobFigure::search_extent(const SolidGraph& solids,
                                                        bool with_polygons) {
  SolidExtents extents(solids, job_.system());
  const kernels::Extent found = extents.exactly(with_polygons);
  if (extents.is_tight()) return found;
  if (!takes_bounds(false)) return std::nullopt;
  note_on_extent_ = solids[solids.root()].is_steered
                        ? "no two branches have one shape, so the bounds come from a search, and "
                          "may be slightly small"
                        : "too many parts vie for the outline, so the bounds may be slightly large";
  return found;
}

kernels::Extent JobFigure::bounds() {
  if (!job_.features().has_polygons) return extent();
  if (const SolidGraph* const solids = graph_of_bounds()) {
    if (const auto found = search_extent(*solids, true)) return *found;
  }
  return extent() + measured(Content::corners).whole;
}

const kernels::Extent& JobFigure::extent() {
  if (extent_) return *extent_;
  if (const SolidGraph* const solids = graph_of_bounds()) {
    if (const auto found = search_extent(*solids, false)) return extent_.emplace(*found);
  } else if (job_.plan().has_graph && job_.features().is_similar &&
             takes_bounds(graph().is_tight())) {
    if (!graph().is_tight())
      note_on_extent_ =
          "the outline has too many corners to keep, so the bounds may be slightly small";
    return extent_.emplace(graph().extent(job_.system()));
  }
  return extent_.emplace(measured(Content::lines).whole);
}

void JobFigure::adopt_extents(const kernels::Extent& of_segments,
                              const kernels::Extent& of_polygons) {
  if ((job_.plan().has_graph && takes_bounds(job_.features().is_affine)) || extent_) return;
  if (!std::isfinite(of_segments.length)) report_overflow(job_.system());
  extent_ = of_segments;
  whole_extent_ = of_segments + of_polygons;
}

const kernels::Extent& JobFigure::whole_extent() {
  if (whole_extent_) return *whole_extent_;
  const SolidGraph* const solids = graph_of_bounds();
  return whole_extent_.emplace(solids != nullptr
                                   ? SolidExtents(*solids, job_.system()).for_framing()
                                   : extent() + measured(Content::corners).whole);
}

std::optional<WorldBox> JobFigure::stage() {
  const kernels::Extent& whole = whole_extent();
  if (whole.box.empty()) return std::nullopt;
  const bool is_3d = job_.features().is_3d;
  const double widest = std::max(whole.painted.width() - whole.box.width(),
                                 whole.painted.height() - whole.box.height());
  return WorldBox{
      {whole.box.center_x(), whole.box.center_y(), is_3d ? whole.min_z / 2 + whole.max_z / 2 : 0},
      kernels::Vector3{whole.box.width() + widest, whole.box.height() + widest,
                       is_3d ? whole.max_z - whole.min_z + widest : 0} *
          0.5};
}

kernels::Vector3 JobFigure::pivot() {
  return stage_ ? stage_->middle : stage().value_or(WorldBox{}).middle;
}

kernels::Vector3 JobFigure::half_sides() {
  return stage_ ? stage_->half : stage().value_or(WorldBox{}).half;
}

double JobFigure::radius() {
  const auto [x, y, z] = half_sides();
  return std::hypot(x, y, z);
}

kernels::Camera<double> JobFigure::camera() {
  if (!job_.features().is_3d) return {};
  if (given_overview_ || has_eye(job_.system().style))
    return camera_of<double>(overview(), camera_);
  return camera_at<double>(camera_, pivot(), per_distance());
}

double JobFigure::per_distance() {
  const double sine = kernels::unit_vector(job_.system().style.perspective / 2).y;
  return job_.features().is_3d && radius() > 0 ? sine / radius() : 0;
}

kernels::Extent JobFigure::seen_extent_by_tracing() {
  if (per_distance() > 0 || camera_ != first_camera_)
    return (measure(Content::lines, true) + measure(Content::corners, true)).whole;
  // With parallel rays, the pivot only shifts what the camera sees.
  const kernels::TurnedExtent turned = measured(Content::lines) + measured(Content::corners);
  const kernels::Vector3 shift = camera().axes.position;
  return {turned.box.shifted(shift.x, shift.y), turned.painted.shifted(shift.x, shift.y)};
}

kernels::Extent JobFigure::seen_extent() {
  if (!job_.features().is_3d) return whole_extent();
  const SolidGraph* const solids = graph_of_bounds();
  if (solids == nullptr) return seen_extent_by_tracing();
  SolidExtents extents(*solids, job_.system());
  const Box painted = extents.as_seen(camera(), true);
  return {whole_extent().widest > 0 ? extents.as_seen(camera(), false) : painted, painted};
}

double JobFigure::mean_step() {
  const kernels::Extent& lines = graph_of_bounds() != nullptr ? whole_extent() : extent();
  if (lines.length > 0) return lines.length / static_cast<double>(lines.segments);
  const bool has_breadth =
      lines.segments == 0 && job_.features().has_polygons && whole_extent().broadest > 0;
  return has_breadth ? whole_extent().broadest : job_.system().step;
}

// A part that is born beyond a move stretches the boxes, however small it is. They take that up
// over a quarter of a generation, quickly enough that their margin soon holds the part.
void JobFigure::ease_in(kernels::Extent& seen) {
  constexpr double kEasing = 0.25;
  constexpr double kInstant = 0x1p-30;
  const double fraction = job_.system().fraction;
  const double distance = std::min(fraction, 1 - fraction);
  if (distance <= kInstant || distance >= kEasing || stage_ ||
      !job_.rules().uses({Action::move, Action::move_second}))
    return;
  const auto boxes_at = [&](double offset) {
    System system = job_.system();
    const bool is_late = fraction > 0.5;
    system.iterations += is_late && offset == 0 ? 1 : 0;
    system.fraction = is_late && offset > 0 ? 1 - offset : offset;
    Options options = job_.options();
    options.warn = {};
    Job job(system, options, Answer::output, job_.tuning());
    job.figure().aim(camera_);
    const Overview& overview = job.overview();
    const auto [x, y, z] = job.camera().axes.position;
    return std::array{overview.bare_box.shifted(-x, -y), overview.box.shifted(-x, -y)};
  };
  const std::array<Box, 2> whole = boxes_at(0);
  if (whole[1].empty()) return;
  const std::array<Box, 2> near = boxes_at(kInstant);
  const double held_back = std::pow(1 - distance / kEasing, 3);
  for (const auto side : {&Box::min_x, &Box::min_y, &Box::max_x, &Box::max_y}) {
    seen.box.*side -= (near[0].*side - whole[0].*side) * held_back;
    seen.painted.*side -= (near[1].*side - whole[1].*side) * held_back;
  }
}

const Overview& JobFigure::overview() {
  if (given_overview_) return overview_ ? *overview_ : overview_.emplace(given_overview_());
  const Style& style = job_.system().style;
  const bool is_by_eye = job_.features().is_3d && has_eye(style);
  const Stance stance{style.eye, style.look_at, is_by_eye ? camera_ : first_camera_};
  if (std::exchange(stance_, stance) != stance) overview_.reset();
  if (overview_) return *overview_;
  const kernels::Extent& whole = whole_extent();
  kernels::Extent seen = is_by_eye ? whole : seen_extent();
  if (!is_by_eye) ease_in(seen);
  const auto& given = job_.given_word();
  const auto maturity =
      given && given->maturity ? std::make_shared<const Maturity>(given->maturity()) : nullptr;
  Overview made{.box = seen.painted,
                .step = mean_step() * (maturity ? maturity->segments_per_whole_one : 1),
                .is_3d = job_.features().is_3d,
                .has_colours = job_.features().has_colours,
                .narrows = job_.grammar().uses({Action::narrow}),
                .pen = whole.pens > 0 ? whole.pens / static_cast<double>(whole.segments) : 1,
                .pivot = pivot(),
                .radius = radius(),
                .per_distance = per_distance(),
                .widest = whole.widest,
                .bare_box = seen.box,
                .uses_pen = whole.pens > 0 || job_.features().is_similar,
                .area = whole.area,
                .broadest = whole.broadest,
                .half = half_sides(),
                .maturity = maturity,
                .middle = pivot(),
                .shapes = job_.grammar().shapes};
  if (is_by_eye) place_eye(made, style, camera_);
  return overview_.emplace(made);
}

}  // namespace lsys
