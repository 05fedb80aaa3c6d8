#pragma once

#include "job/close_up.hpp"
#include "job/job_exact.hpp"
#include "job/job_figure.hpp"
#include "job/recovery.hpp"

namespace lsys {

/// The world that an excerpt lies in.
struct ExcerptWorld {
  double step;  ///< The length of the turtle's step there.
  /// The excerpt is framed, lit and seen as a part of the figure that this describes.
  std::function<Overview()> overview;
  Wide unit = 1;  ///< The length of its unit, in those of the whole figure's world.
};

/// One system with its options, and the results so far. It is the scene of the system's figure.
class Job final : public JobSetup {
 public:
  using JobSetup::JobSetup;
  /// The job of an excerpt: some pieces of another job's figure. It must not outlive that job.
  Job(Job& whole, CommandWord excerpt, const ExcerptWorld& world);

  /// The word that the turtle reads.
  JobWord& word() { return word_; }
  /// The job whose word is the text to write: this one, unless its turtle reads another.
  Job& for_text();
  JobFigure& figure() { return figure_; }
  JobExact& exact() { return exact_; }

  /// Names the work that a graph would make quick. Should the guard refuse it, that is tried at
  /// smaller n, to find one that would do. It throws an InputError where it does not.
  void intend(const std::function<void(Job&)>& work);

  /// It must be of one plant.
  Counts counts();
  bool draws_nothing();
  Info info();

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
  /// The close-up for a view, or null if there can be none. The last one is kept, and serves the
  /// same request again.
  const CloseUp* close_up(const CloseUpRequest& request);

  // As a Scene.

  const Plan& picture_plan() override;
  void guard_picture() override;
  mpz_class all_segments() override;
  kernels::Interval window() const override { return figure_.window(); }
  mpz_class max_depth() override;
  double typical_step() override;
  const Overview& overview() override { return figure_.overview(); }
  void adopt_extents(const kernels::Extent& segments, const kernels::Extent& polygons) override {
    figure_.adopt_extents(segments, polygons);
  }
  kernels::Camera<double> camera() override { return figure_.camera(); }
  Shot shot(const View& view, Medium medium) override;
  const PlaneGraph& plane_graph() override { return figure_.graph(); }
  bool has_tables() override { return plan().has_graph && figure_.try_solid_graph() != nullptr; }
  std::shared_ptr<const SceneTables> tables(kernels::Radii radii, bool is_preview) override {
    return figure_.tables(radii, is_preview);
  }
  std::optional<Figure> prepare(const Tracing& tracing) override {
    return figure_.prepare(tracing);
  }
  void guard_text(const Demand& disk) override { for_text().guard().check(disk); }
  void spell(const TextSink& sink) override { for_text().word().spell({}, sink); }
  Job& whole() override { return whole_ != nullptr ? whole_->whole() : *this; }
  void with_plant(std::uint64_t plant, const std::function<void(Scene&)>& use,
                  std::shared_ptr<Engine> engine) override {
    figure_.plants().with_job(plant, use, std::move(engine));
  }
  std::optional<Recentred> recentred(double far) override;

 private:
  std::unique_ptr<Scene> excerpt_for(kernels::Interval share) override;
  Scene& of_polygons() override { return figure_.of_polygons(); }
  /// Whether `range_length` is over that.
  bool goes_on_past(const mpz_class& place);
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
