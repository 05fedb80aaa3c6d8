// The members of Job that take a part of its figure.
#include <cfloat>
#include <cmath>

#include "job/job.hpp"
#include "job/position.hpp"
#include "scene/exact/excerpt.hpp"

namespace lsys {
namespace {

/// The system of an excerpt. It has none of the rules, and its turtle starts as `make_excerpt`
/// expects.
System system_of_excerpt(const System& whole, double step) {
  return {.name = whole.name,
          .iterations = whole.iterations,
          .turtle = whole.turtle,
          .heading = 0,
          .step = step,
          .style = whole.style,
          .tropism = whole.tropism,
          .source = whole.source,
          .fraction = whole.fraction,
          .surfaces = whole.surfaces,
          .contours = whole.contours,
          .textures = whole.textures,
          .files = whole.files,
          .limbs = whole.limbs};
}

/// Moves the pieces so that their first segment, or else their first corner, is at the origin.
/// Returns where it was.
LongPoint move_to_start(std::vector<FigurePiece>& pieces, const ExactFigure& figure) {
  if (pieces.empty()) return {0, 0, 0};
  const LongPrecision precision(figure.bits());
  const auto segment =
      std::ranges::find_if(pieces, [](const FigurePiece& one) { return one.corners.empty(); });
  LongPoint start = segment != pieces.end() ? segment->axes.position : pieces[0].corners[0];
  for (FigurePiece& piece : pieces) piece.transform({.position = start * -1}, 1);
  return start;
}

Options options_of_excerpt(Options options) {
  options.segments = {};
  options.origin = Origin::world;
  options.population = {};
  options.method = Method::automatic;
  return options;
}

}  // namespace

Job::Job(Job& whole, CommandWord excerpt, const ExcerptWorld& world)
    : JobSetup(system_of_excerpt(whole.system(), world.step), std::move(excerpt),
               options_of_excerpt(whole.options()), whole.answer(), whole.tuning()),
      whole_(&whole),
      unit_(world.unit) {
  figure_.frame_as(world.overview);
}

double Job::typical_step() {
  if (whole_ != nullptr)
    return static_cast<double>(std::min<Wide>(whole_->typical_step() / unit_, 1e300));
  return features().has_unit_steps ? system().step : figure_.mean_step();
}

mpz_class Job::range_length() {
  if (plan().is_stepwise) guard().check({.segments = true});
  mpz_class segments = all_segments();
  if (segments > 0 || !features().has_polygons) return segments;
  if (polygons_) return *polygons_;
  if (const ExactFigure* const exact = plan().finds_pieces ? exact_.figure(HUGE_VAL) : nullptr)
    return polygons_.emplace(exact->segments(exact->graph().root()));
  std::uint64_t count = 0;
  figure_.use_window(kAllSegments);
  if (const auto corners = prepare({Content::corners, false, "counting"}))
    count = count_polygons(engine(), *corners);
  return polygons_.emplace(count);
}

bool Job::goes_on_past(const mpz_class& place) {
  // To count a figure without a graph takes as long as to draw it, unless the count can stop early.
  constexpr double kLogFarShortOfTheEnd = 0.5;
  const bool is_early = plan().counting == Counting::by_deriving && !features().has_cuts &&
                        std::log10(place.get_d() + 1) + kLogFarShortOfTheEnd < estimate().segments;
  if (is_early) guard().check({.segments = true});
  return (is_early && figure_.has_segment(place.get_ui())) || place < range_length();
}

std::optional<SegmentRange> Job::segment_range() {
  const Range& given = options().segments;
  if (given.from.empty() && given.to.empty()) return std::nullopt;
  intend([](Job& trial) { trial.selection().guard().check_drawing(); });
  const auto [from, to] = parse_range(given, "the figure", [&] { return range_length(); });
  const mpz_class count = to && goes_on_past(*to) ? *to : range_length();
  return SegmentRange{std::min(from, count), std::min(to.value_or(count), count)};
}

std::unique_ptr<Job> Job::excerpt_of(const SegmentRange& range, Origin origin) {
  if (plan().is_stepwise || !plan().finds_pieces) return nullptr;
  const double log2_resolution = std::log2(typical_step() / system().step) - DBL_MANT_DIG;
  // The first segment is then a piece of its own, so no piece holds a long move toward it.
  const mpz_class second =
      origin == Origin::start ? std::min<mpz_class>(range.from + 1, range.to) : range.to;
  std::vector<FigurePiece> pieces;
  for (const SegmentRange& part :
       {SegmentRange{range.from, second}, SegmentRange{second, range.to}}) {
    if (part.from == part.to) continue;
    const bool is_opened = origin == Origin::start && part.from == range.from;
    std::optional<FoundPieces> found = exact_.find(
        {.sight = {.largest = is_opened ? -1.0L : 1.0L}, .range = part}, log2_resolution);
    if (!found) return nullptr;
    std::ranges::move(found->pieces, std::back_inserter(pieces));
  }
  const ExactFigure& exact = *exact_.figure(HUGE_VAL);
  const LongPoint start =
      origin == Origin::start ? move_to_start(pieces, exact) : LongPoint{0, 0, 0};
  auto excerpt =
      std::make_unique<Job>(*this, make_excerpt(exact, pieces, 1),
                            ExcerptWorld{system().step, [this] { return figure_.overview(); }});
  const LongPrecision precision(exact.bits());
  excerpt->offset_ = start * system().step;
  return excerpt;
}

std::unique_ptr<Scene> Job::excerpt_for(kernels::Interval share) {
  if (share.end == SIZE_MAX || share.end - share.begin >= segments() ||
      options().origin != Origin::world || !plan().excerpts_segments)
    return nullptr;
  return excerpt_of({window().begin + share.begin, window().begin + share.end});
}

Job& Job::selection() {
  if (selection_) return *selection_;
  const std::optional<SegmentRange> range = segment_range();
  if (options().origin == Origin::start && !plan().is_stepwise) {
    selection_ = excerpt_of(range ? *range : SegmentRange{0, range_length()}, Origin::start);
  } else if (range && (polygons_ ? plan().excerpts_polygons : plan().excerpts_segments)) {
    selection_ = excerpt_of(*range);
  }
  return selection_ ? *selection_ : scanned_selection();
}

Job& Job::scanned_selection() {
  use_window();
  if (options().origin == Origin::start && figure_.shift().length() == 0)
    figure_.count_from_start();
  return *this;
}

LongPoint Job::origin() const { return offset_ + figure_.shift().as<LongNumber>(); }

void Job::select(const Range& segments) {
  set_range(segments);
  figure_.use_window(kAllSegments);
  selection_.reset();
  of_polygons_.reset();
  close_up_.reset();
}

void Job::use_window() {
  const std::optional<SegmentRange> range = segment_range();
  if (!range) return;
  cap_segments(std::log10(mpz_class(range->to - range->from).get_d()));
  exact_.check_instead([&] { guard().check({.segments = true}); });
  const bool has_last = range->from < range->to && !goes_on_past(range->to);
  figure_.use_window({range->from.get_ui(), has_last ? SIZE_MAX : range->to.get_ui()},
                     polygons_.has_value());
  if (!features().has_polygons || !plan().excerpts_polygons) return;
  figure_.take_polygons_from([this, range] {
    if (!of_polygons_) of_polygons_ = excerpt_of(*range);
    return of_polygons_ ? &of_polygons_->figure_ : nullptr;
  });
}

const CloseUp* Job::close_up(const CloseUpRequest& request) {
  if (!close_up_ || close_up_->request != request || !close_up_->job->restyle(system().style)) {
    close_up_.reset();
    close_up_ = make_close_up(*this, request);
  }
  return close_up_ ? &*close_up_ : nullptr;
}

}  // namespace lsys
