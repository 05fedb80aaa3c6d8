#pragma once

#include <array>
#include <optional>

#include "job/job_plants.hpp"
#include "job/job_word.hpp"

namespace lsys {

struct WorldBox {
  kernels::Vector3 middle{0, 0, 0};
  kernels::Vector3 half{0, 0, 0};
};

/// A job's figure. It works each answer out when first asked, and keeps all but the segments.
class JobFigure {
 public:
  JobFigure(JobSetup& job, JobWord& word);

  /// The plan must have a graph, and the figure be similar.
  const PlaneGraph& graph();

  /// Null unless the plan has a graph, and the figure is not similar. If that is too intricate to
  /// build, the plan changes to do without.
  const SolidGraph* solid_graph();
  /// The same for a figure of any kind that has a graph. It leaves the plan as it is.
  const SolidGraph* try_solid_graph();
  /// See Scene::tables.
  std::shared_ptr<const SceneTables> tables(kernels::Radii radii, bool is_preview);
  /// The extent of the segments, in world units. Throws where it leaves the range of a double.
  const kernels::Extent& extent();
  /// Takes the extents from a caller that has seen every segment and polygon, which spares a
  /// tracing.
  void adopt_extents(const kernels::Extent& of_segments, const kernels::Extent& of_polygons);

  /// A note for the user if the extent is not exact, and else empty.
  const std::string& note_on_extent() const { return note_on_extent_; }

  /// How many segments it has, for a figure whose word is not at hand to count them in.
  std::uint64_t count_by_tracing();
  /// It traces no farther than that.
  bool has_segment(std::uint64_t number);
  /// Likewise, how deep in brackets they lie at most.
  std::uint32_t depth_by_tracing();
  JobPlants& plants() { return plants_; }

  /// Whether some trace has given a segment.
  bool has_drawn() const { return has_drawn_; }
  /// The mean length of a segment. Without any, it is the breadth of the broadest polygon.
  double mean_step();
  /// The extent of the segments and the polygons together, as far as `info` promises it.
  kernels::Extent bounds();

  const Overview& overview();
  bool has_overview() const { return overview_.has_value(); }
  /// Turns the camera of a 3D figure. The overview stays as it was first seen.
  void aim(std::array<double, 2> camera) { camera_ = camera; }
  std::array<double, 2> angles() const { return camera_; }
  /// Has the camera turn about the middle of that box, which holds the figure, and keep its
  /// distance from it. The frames of a film share one.
  void set_stage(const WorldBox& stage) {
    stage_ = stage;
    overview_.reset();
  }
  /// The box around the figure itself, in the world. Unset if the figure is empty.
  std::optional<WorldBox> stage();
  /// Frames the figure by another's overview. An excerpt does that, so its own extent plays no part
  /// in a picture.
  void frame_as(std::function<Overview()> overview) { given_overview_ = std::move(overview); }

  /// From now on it yields only those segments, and their polygons. It measures all of them.
  /// If it `counts_polygons`, the window counts those.
  void use_window(kernels::Interval window, bool counts_polygons = false) {
    window_ = window;
    counts_polygons_ = counts_polygons;
    polygon_source_ = {};
  }
  kernels::Interval window() const { return window_; }
  /// Names a figure that has just the window's polygons, and is quicker to trace. It may give null.
  void take_polygons_from(std::function<JobFigure*()> source) {
    polygon_source_ = std::move(source);
  }

  /// From now on, what it yields in the world counts from the window's first point.
  void count_from_start();
  const kernels::Vector3& shift() const { return shift_; }
  /// It derives no more of the word than that takes.
  std::optional<Segment3<double>> first_segment(const Tracing& tracing);

  kernels::Camera<double> camera();

  /// The figure to trace. Unset where it is certain to be empty.
  std::optional<Figure> prepare(const Tracing& tracing);

  /// The scene whose tracing gives the polygons.
  Scene& of_polygons();

 private:
  const Headings& headings();
  /// Null where a trace of that kind must derive the figure.
  const KeptRecords* records_for(const Tracing& tracing, Figure figure);
  void keep_records(Figure figure);
  /// The solid graph, unless tracing is quick and gives bounds that it cannot.
  const SolidGraph* graph_of_bounds();
  /// Unset if the search is inexact, and the figure is small enough to be traced instead.
  std::optional<kernels::Extent> search_extent(const SolidGraph& solids, bool with_polygons);
  kernels::TurnedExtent measure(Content content, bool seen_by_camera);
  /// The extent by tracing: in the world, and turned as for the first camera.
  const kernels::TurnedExtent& measured(Content content);
  /// The extent of the segments and the polygons together.
  const kernels::Extent& whole_extent();
  kernels::Vector3 pivot();
  kernels::Vector3 half_sides();
  /// Takes a jump at a whole generation out of the boxes.
  void ease_in(kernels::Extent& seen);
  double radius();
  /// Of a camera that stands back far enough to see all of the figure.
  double per_distance();
  /// The extent as the camera sees it. Only its boxes are filled in.
  kernels::Extent seen_extent();
  kernels::Extent seen_extent_by_tracing();
  /// Whether to accept the bounds that the graph gives, or else to trace the figure.
  bool takes_bounds(bool are_exact) const { return are_exact || !job_.plan().traces_for_bounds; }

  JobSetup& job_;
  JobWord& word_;
  JobPlants plants_{job_};
  std::array<double, 2> camera_;
  std::array<double, 2> first_camera_ = camera_;
  bool has_drawn_ = false;
  kernels::Interval window_ = kAllSegments;
  bool counts_polygons_ = false;
  kernels::Vector3 shift_{0, 0, 0};
  std::function<JobFigure*()> polygon_source_;
  std::function<Overview()> given_overview_;
  std::uint64_t least_segments_ = 0;
  std::optional<std::uint64_t> segments_;
  std::optional<std::uint32_t> depth_;
  std::optional<WorldBox> stage_;
  std::optional<Headings> headings_;
  std::optional<KeptRecords> records_;
  bool has_many_records_ = false;
  std::optional<PlaneGraph> graph_;
  std::optional<SolidGraph> solid_graph_;
  std::shared_ptr<const SceneTables> tables_;
  std::string note_on_extent_;
  std::optional<kernels::TurnedExtent> measured_lines_;
  std::optional<kernels::TurnedExtent> measured_corners_;
  std::optional<kernels::Extent> extent_;
  std::optional<kernels::Extent> whole_extent_;
  std::optional<Overview> overview_;
  /// The eye, the point that it faces and the angles that the overview was made for.
  using Stance = std::tuple<decltype(Style::eye), decltype(Style::look_at), std::array<double, 2>>;
  Stance stance_;
};

}  // namespace lsys
