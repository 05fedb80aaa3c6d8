#pragma once

#include "job/close_up.hpp"
#include "job/job_exact.hpp"
#include "job/job_figure.hpp"
#include "job/recovery.hpp"

namespace lsys {

struct PreparedScene;

/// How an excerpt stands to the whole figure.
struct Framing {
  double step;                       ///< Its own.
  std::function<Outline()> outline;  ///< It is framed, lit and seen as a figure with this one.
  Wide unit = 1;                     ///< The length of its world's unit, in the whole's.
};

/// One system with its options, and the results so far.
class Job final : public JobSetup {
 public:
  using JobSetup::JobSetup;
  /// The job of an excerpt: some pieces of another job's figure. It must not outlive that job.
  Job(Job& whole, CommandWord excerpt, const Framing& framing);

  /// The word that the turtle reads.
  JobWord& word() { return word_; }
  /// The job whose word is the text to write: this one, unless its turtle reads another.
  Job& for_text();
  JobFigure& figure() { return figure_; }
  JobExact& exact() { return exact_; }
  /// The job that it is an excerpt of, or else itself.
  Job& whole() { return whole_ != nullptr ? whole_->whole() : *this; }

  /// Names the work that a graph would make quick. Should the guard refuse it, that is tried at
  /// smaller n, to find one that would do. It throws an InputError where it does not.
  void intend(const std::function<void(Job&)>& work);

  // Answers that need both the word and the figure.

  /// The plan, once all that its route to a picture needs has been built.
  const Plan& picture_plan();
  /// It must be of one plant.
  Counts counts();
  /// The same as in `counts`, which may take longer.
  mpz_class all_segments();
  /// Likewise. Of several plants, it heeds only the brackets around segments.
  mpz_class max_depth();
  bool draws_nothing();
  Info info();
  /// The length that the digits of coordinates are counted from.
  double typical_step();

  // Taking a part of the figure.

  /// Changes Options::segments.
  void select(const Range& segments);
  /// How many a range counts: its segments, or if it has none its polygons.
  mpz_class range_length();
  /// Options::segments, within the figure. Unset if it gives none.
  std::optional<SegmentRange> segment_range();
  /// The job whose figure is just that range, from Options::origin: an excerpt, or else this one.
  Job& selection();
  /// The same, but always this one, which then scans the whole word.
  Job& scanned_selection();
  /// Makes its figure scan all segments, and yield only those in the range.
  void use_window();
  /// Where a selection's coordinates count from, in the world.
  LongPoint origin() const;
  /// How many segments its figure yields.
  mpz_class segments();

  /// As JobFigure::stream, for some of the segments that it yields.
  template <class Line>
  void stream_share(kernels::Interval share, const Streaming& streaming,
                    const typename HostTarget<Line>::Sink& sink) {
    const std::size_t first = figure_.window().begin;
    const std::unique_ptr<Job> part = share.end < SIZE_MAX &&
                                              share.end - share.begin < segments() &&
                                              options().origin == Origin::world &&
                                              is_slow_to_scan(plan().for_turtle == Shortcut::blocks)
                                          ? excerpt_of({first + share.begin, first + share.end})
                                          : nullptr;
    if (!part) return figure_.stream<Line>(streaming, sink, {.share = share});
    part->figure_.range().take_checks_of(figure_.range());
    part->figure_.stream<Line>(streaming, sink);
  }

  /// The close-up for a view, or null if there can be none. The last one is kept, and serves the
  /// same request again.
  const CloseUp* close_up(const CloseUpRequest& request);

  /// The scene of its last picture, kept for the next. See picture/solid/solid_source.hpp.
  std::shared_ptr<const PreparedScene> scene;

 private:
  /// Whether it is quicker to take a range from the graph than to scan for it.
  bool is_slow_to_scan(bool by_blocks) const;
  /// An excerpt that holds just a range. Null where a scan is the only way.
  std::unique_ptr<Job> excerpt_of(const SegmentRange& range, Origin origin = Origin::world);

  Job* whole_ = nullptr;
  bool is_trial_ = false;
  Wide unit_ = 1;
  LongPoint offset_{0, 0, 0};  // Of an excerpt's origin, in the whole's world.
  JobWord word_{*this};
  JobFigure figure_{*this, word_};
  JobExact exact_{*this, word_};
  std::unique_ptr<Job> for_text_;
  std::unique_ptr<Job> selection_;
  std::unique_ptr<Job> of_polygons_;
  std::optional<mpz_class> polygons_;
  std::optional<CloseUp> close_up_;
};

}  // namespace lsys
