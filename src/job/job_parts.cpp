// The members of Job that take a part of its figure.
#include <cfloat>
#include <cmath>

#include "geometry/exact/excerpt.hpp"
#include "job/job.hpp"

namespace lsys {
namespace {

// A scan of up to this many symbols, by blocks or one by one, takes about a tenth of a second. It
// rounds just as the whole export does, so a range then has the very same bytes.
constexpr double kLogQuickByBlocks = 11;
constexpr double kLogQuickOneByOne = 7;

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
          .fraction = whole.fraction};
}

Options options_of_excerpt(Options options) {
  options.segments = {};
  options.method = Method::automatic;
  return options;
}

}  // namespace

Job::Job(Job& whole, CommandWord excerpt, const Framing& framing)
    : JobSetup(system_of_excerpt(whole.system(), framing.step), std::move(excerpt),
               options_of_excerpt(whole.options()), whole.answer(), whole.tuning()),
      whole_(&whole),
      unit_(framing.unit) {
  figure_.frame_as(framing.outline);
}

double Job::typical_step() {
  if (whole_ != nullptr)
    return static_cast<double>(std::min<Wide>(whole_->typical_step() / unit_, 1e300));
  return features().has_unit_steps ? system().step : figure_.mean_step();
}

std::optional<SegmentRange> Job::segment_range() {
  const Range& given = options().segments;
  if (given.from.empty() && given.to.empty()) return std::nullopt;
  const auto [from, to] = parse_range(given, "the figure");
  if (plan().is_stepwise) guard().check({.segments = true});
  const mpz_class count = counts().segments;
  return SegmentRange{std::min(from, count), std::min(to.value_or(count), count)};
}

std::unique_ptr<Job> Job::excerpt_of(const SegmentRange& range) {
  const bool has_blocks = plan().for_turtle == Shortcut::blocks;
  if (plan().is_stepwise || !exact_.is_immediate() ||
      estimate().symbols <= (has_blocks ? kLogQuickByBlocks : kLogQuickOneByOne))
    return nullptr;
  const double log2_resolution = std::log2(typical_step() / system().step) - DBL_MANT_DIG;
  const std::optional<FoundPieces> found = exact_.find({.range = range}, log2_resolution);
  if (!found) return nullptr;
  return std::make_unique<Job>(*this, make_excerpt(*exact_.figure(HUGE_VAL), found->pieces, 1),
                               Framing{system().step, [this] { return figure_.outline(); }});
}

Job& Job::selection() {
  const std::optional<SegmentRange> range = segment_range();
  if (range && !selection_) selection_ = excerpt_of(*range);
  if (selection_) return *selection_;
  use_window();
  return *this;
}

void Job::select(const Range& segments) {
  set_range(segments);
  figure_.use_window(kAllSegments);
  selection_.reset();
  close_up_.reset();
}

void Job::use_window() {
  const std::optional<SegmentRange> range = segment_range();
  if (!range) return;
  cap_segments(std::log10(mpz_class(range->to - range->from).get_d()));
  guard().check({.segments = true});
  const bool has_last =
      range->to == counts().segments && (range->from < range->to || range->to == 0);
  figure_.use_window({range->from.get_ui(), has_last ? SIZE_MAX : range->to.get_ui()});
}

mpz_class Job::segments() {
  const auto [begin, end] = figure_.window();
  const mpz_class count = counts().segments;
  return (end == SIZE_MAX ? count : mpz_class(end)) - begin;
}

const CloseUp* Job::close_up(const CloseUpRequest& request) {
  if (!close_up_ || close_up_->request != request || !close_up_->job->restyle(system().style)) {
    close_up_.reset();
    close_up_ = make_close_up(*this, request);
  }
  return close_up_ ? &*close_up_ : nullptr;
}

}  // namespace lsys
