#include "picture/kept_figure.hpp"

#include "picture/kept_views.hpp"
#include "support/pictures.hpp"

namespace lsys::test {
namespace {

/// A figure as the viewer keeps it, which counts the symbols that it derives.
class Kept {
 public:
  Kept(System system, const Options& options)
      : system_(transparent(std::move(system))),
        job_(system_, counting_reports(options), Answer::frames) {
    job_.overview();
  }

  /// Whole at zoom 1, and else about the end of one of its segments.
  View view(double zoom) {
    View view{200, 200};
    view.zoom = zoom;
    if (zoom == 1) return view;
    Job probe(system_, {.backend = Backend::cpu});
    probe.stream<Segment<double>>({},
                                  [&](const auto& chunk) {
                                    const Segment<double> line =
                                        chunk.lines[chunk.lines.size() / 2];
                                    if (!view.center) view.center = {line.x1, line.y1};
                                  },
                                  {.seen_by_camera = true});
    return view;
  }

  Picture picture(const View& view) {
    const Frame frame = frame_figure(system_, job_.overview(), view);
    if (!job_.plan().draws_solids())
      return painted(job_, frame, *make_kept_strokes(job_, figure_, frame));
    return painted(job_, frame, SolidPainter(job_, frame, make_kept_solids(job_, figure_, frame)));
  }

  void expect_like_a_still(const View& view) {
    const Picture ours = picture(view);
    const Picture still = picture_of(system_, view, {.method = Method::scan});
    EXPECT_GT(share_matched(ours, still), 0.99);
    EXPECT_GT(share_matched(still, ours), 0.99);
    EXPECT_NEAR(ours.ink() / still.ink(), 1, 0.05);
  }

  /// How many chunks have been traced since the last call.
  int chunks_traced() { return std::exchange(reports_, 0); }

 private:
  Options counting_reports(Options options) {
    options.progress = [this](const Progress& /*progress*/) { ++reports_; };
    return options;
  }

  static System transparent(System system) {
    system.style.background = Color{255, 255, 255, 0};
    return system;
  }

  System system_;
  int reports_ = 0;
  Job job_;
  KeptFigure figure_{job_};
};

LSYS_ON_EACH_BACKEND(KeptFigures);

TEST_P(KeptFigures, LookLikeAStillAndAreDerivedOnce) {
  const std::uint32_t more = sized_for(GetParam(), 2, 0);
  for (const System& system :
       {bundled("stochastic_plant", 7 + more), bundled("hogeweg_hesper", 30 + 5 * more),
        bundled("honda_tree", 7 + 3 * more), bundled("ternary_tree", 4 + more),
        bundled("bush_3d", 4 + more)}) {
    SCOPED_TRACE(system.name);
    Kept kept(system, {.backend = GetParam()});
    EXPECT_GT(kept.chunks_traced(), 0);
    for (const double zoom : {1, 12}) kept.expect_like_a_still(kept.view(zoom));
    EXPECT_EQ(kept.chunks_traced(), 0);
  }
}

TEST(KeptFigure, PastTheMemoryDerivesAgainOnlyWhatComesIntoView) {
  for (const auto& [system, megabytes] : {std::pair{bundled("stochastic_plant", 11), 16U},
                                          std::pair{bundled("honda_tree", 20), 48U}}) {
    SCOPED_TRACE(system.name);
    Kept kept(system, {.backend = Backend::cpu, .method = Method::scan, .memory = megabytes << 20});
    const int whole = kept.chunks_traced();
    kept.expect_like_a_still(kept.view(1));
    kept.chunks_traced();
    const View close = kept.view(300);
    kept.expect_like_a_still(close);
    const int part = kept.chunks_traced();
    EXPECT_GT(part, 0);
    EXPECT_LT(part, whole / 2);
    kept.picture(close);
    EXPECT_EQ(kept.chunks_traced(), 0);
  }
}

}  // namespace
}  // namespace lsys::test
