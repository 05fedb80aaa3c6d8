// What stands between the graph and the outputs. Pictures and exporters see a figure only as this.
#pragma once

#include <memory>
#include <optional>

#include "geometry/host_target.hpp"
#include "geometry/polygons.hpp"
#include "plan/size_guard.hpp"
#include "scene/frame.hpp"
#include "scene/number_range.hpp"
#include "scene/plane/plane_graph.hpp"
#include "scene/solid/scene_tables.hpp"
#include "word/word_text.hpp"

namespace lsys {

struct Tracing {
  Content content = Content::lines;
  bool seen_by_camera = false;  ///< It matters for a 3D figure only.
  std::string_view activity = "drawing";
  Bookmarks* bookmarks = nullptr;
  kernels::Interval share = kAllSegments;  ///< Of the segments in the window.
  bool ignores_window = false;
  Ancestry ancestry{};
};

inline bool has_range(const Options& options) {
  return !options.segments.from.empty() || !options.segments.to.empty();
}

enum class Medium {
  pixels,
  vectors,  ///< It takes time for every segment, so a shot leaves out what it can.
};

/// What to draw for a view: a scene or a close-up of it, and a frame in that one's world.
struct Shot {
  Scene& scene;
  Frame frame;
  std::shared_ptr<Scene> close_up{};  ///< Owns `scene` if that is one.
  /// If it leaves out what lies far behind the rest: the warning for a picture that has gaps.
  std::string warning_of_gaps{};
};

/// A scene whose coordinates count from `origin`.
struct Recentred {
  std::shared_ptr<Scene> scene;
  kernels::Vector3 origin;
};

/// A figure, and the means to draw it. Each answer is worked out when it is first asked for.
class Scene {
 public:
  virtual ~Scene() = default;

  /// The grammar of the word that the turtle reads. Its letters may be just the turtle's commands.
  virtual const Grammar& grammar() const = 0;
  /// The grammar whose rules the word comes from.
  virtual const Grammar& rules() const = 0;
  /// With the values that are drawn for the first plant.
  const System& system() const { return grammar().system; }
  virtual const Features& features() const = 0;
  virtual const Options& options() const = 0;
  /// The plan so far. It may count on a solid graph that will prove too intricate to build.
  virtual const Plan& plan() const = 0;
  /// The plan, once all that its route to a picture needs has been built.
  virtual const Plan& picture_plan() = 0;

  // The means.

  virtual Engine& engine() = 0;
  virtual Workers& workers() = 0;
  void warn(const std::string& message) const {
    if (options().warn) options().warn(message);
  }
  /// Lets the caller stop the work. Long work outside the passes calls it now and then.
  void poll() const {
    if (options().poll) options().poll();
  }
  /// A function that adds to the work done, and reports it.
  virtual std::function<void(std::size_t)> reporter(std::string_view activity,
                                                    std::string_view unit,
                                                    double log_total) const = 0;

  // Sizes.

  virtual const LogSize& estimate() const = 0;
  virtual const SizeGuard& guard() const = 0;
  /// Throws the guard's refusal if a picture would have to stream too much.
  virtual void guard_picture() = 0;
  virtual mpz_class all_segments() = 0;
  /// The segments that it yields, out of all. `segments` counts them.
  virtual kernels::Interval window() const = 0;
  mpz_class segments();
  /// Of brackets. Of several plants, it heeds only those around segments.
  virtual mpz_class max_depth() = 0;
  /// The length that the digits of coordinates are counted from.
  virtual double typical_step() = 0;

  // How it is seen.

  virtual const Overview& overview() = 0;
  /// Takes the extents from a caller that has seen every shape, which spares a tracing.
  virtual void adopt_extents(const kernels::Extent& of_segments,
                             const kernels::Extent& of_polygons) = 0;
  /// In world units.
  virtual kernels::Camera<double> camera() = 0;
  /// Throws an InputError for a view that is deeper than the figure can be drawn, or in which too
  /// much overlaps for a vector format.
  virtual Shot shot(const View& view, Medium medium) = 0;

  // The figure as a hierarchy, where the plan has a graph.

  virtual const WordGraph& word_graph() = 0;
  /// The figure must be similar: see Features.
  virtual const PlaneGraph& plane_graph() = 0;
  /// It holds for Drawing::scene_graph, and for most figures with a `plane_graph` too.
  virtual bool has_tables() = 0;
  /// `radii` are in steps. A preview makes do with the last tables, if their radii are near.
  virtual std::shared_ptr<const SceneTables> tables(kernels::Radii radii, bool is_preview) = 0;

  // The figure as a stream.

  /// The figure to trace. Unset where it is certain to be empty.
  virtual std::optional<Figure> prepare(const Tracing& tracing) = 0;

  template <class Line>
  void trace(SegmentTarget<Line>& target, const Tracing& tracing = {}) {
    if (const auto figure = prepare(tracing)) lsys::trace(engine(), *figure, target);
  }

  /// Hands each chunk of segments to the host.
  template <class Line>
  void stream(Streaming streaming, const typename HostTarget<Line>::Sink& sink,
              const Tracing& tracing = {}) {
    // Overlapped stages would blur their times.
    streaming.overlapped &= workers().count() > 1 && !engine().settings().tuning.timed;
    const auto figure = prepare(tracing);
    if (!figure) return;
    if (!range_.needs_checks<Line>()) return lsys::stream<Line>(engine(), *figure, streaming, sink);
    lsys::stream<Line>(engine(), *figure, streaming, [&](const SegmentChunk<Line>& chunk) {
      range_.check(chunk);
      sink(chunk);
    });
  }

  /// As `stream`, for some of the segments that it yields.
  template <class Line>
  void stream_share(kernels::Interval share, const Streaming& streaming,
                    const typename HostTarget<Line>::Sink& sink) {
    const std::unique_ptr<Scene> excerpt = excerpt_for(share);
    if (!excerpt) return stream<Line>(streaming, sink, {.share = share});
    excerpt->range_.take_checks_of(range_);
    excerpt->stream<Line>(streaming, sink);
  }

  /// Surfaces come as their triangles.
  void stream_polygons(const PolygonSink& sink) {
    stream_corners({Content::corners, false, "filling"}, {sink});
  }
  /// The same for a drawing, in which surfaces lack what their textures cut out.
  void stream_outlines(bool seen_by_camera, const PolygonSink& sink);
  /// Hands over the shapes, in the world. The polygons of a flat figure know their places among the
  /// segments.
  void stream_shapes(ShapeSinks sinks);
  void stream_triangles(const TriangleSink& sink);

  /// The range of numbers that all that is streamed to the host must lie in.
  NumberRange& range() { return range_; }

  // The text of its word.

  virtual void guard_text(const Demand& disk) = 0;
  virtual void spell(const TextSink& sink) = 0;

  // Other scenes.

  /// The scene that it is an excerpt of, or else itself.
  virtual Scene& whole() = 0;
  /// Hands `use` one plant of its population alone. An InputError from either names its seed.
  /// Threads may call it side by side, each with a CPU's `engine` of its own.
  virtual void with_plant(std::uint64_t plant, const std::function<void(Scene&)>& use,
                          std::shared_ptr<Engine> engine) = 0;
  /// The same figure around its own start, if it lies over `far` times its extent from the origin.
  virtual std::optional<Recentred> recentred(double far) = 0;

 protected:
  /// A scene of just that share of its segments. Null where a scan is as quick, or the only way.
  virtual std::unique_ptr<Scene> excerpt_for(kernels::Interval share) = 0;
  /// The scene that is quickest to trace for its polygons.
  virtual Scene& of_polygons() = 0;

 private:
  void stream_corners(const Tracing& tracing, ShapeSinks sinks);

  NumberRange range_{*this};
};

}  // namespace lsys
