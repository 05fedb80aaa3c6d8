#include <gmock/gmock.h>

#include "readers/load.hpp"
#include "viewer/window/viewer.hpp"
#include "virtual_gpu/device/device.hpp"

namespace lsys::vgpu {
namespace {

/// The real viewer, on the virtual GPU, past its first frame.
class Session {
 public:
  Session(const std::string& name, std::uint32_t iterations, Backend backend = Backend::cuda)
      : viewer_(bundled(name, iterations), {.backend = backend}, {315 + 240, 200}) {
    settle();
  }

  void pan(double right, double down) {
    viewer_.viewport().move_camera({right, down}, 1, {120, 100});
  }
  void zoom(double magnification) {
    viewer_.viewport().move_camera({0, 0}, magnification, {110, 90});
  }
  void orbit(double right, double down) { viewer_.viewport().orbit({right, down}); }
  OpenSystem& system() { return viewer_.viewport().open_system(); }

  struct Cost {
    std::uint64_t launches, waits, allocations;
    std::set<std::string> kernels{};
  };

  /// Of the frames that answer the input so far.
  Cost settle() {
    for (viewer_.step(); !viewer_.viewport().is_finished(); viewer_.step()) viewer_.wait();
    if (viewer_.viewport().status().failure)
      std::rethrow_exception(viewer_.viewport().status().failure);
    const Report now = current_report();
    const Report before = std::exchange(last_, now);
    Cost cost{now.total().launches - before.total().launches, now.waits - before.waits,
              now.allocations - before.allocations};
    for (const auto& [name, counters] : now.kernels) {
      if (!before.kernels.contains(name) || before.kernels.at(name).launches < counters.launches)
        cost.kernels.insert(name);
    }
    return cost;
  }

 private:
  static System bundled(const std::string& name, std::uint32_t iterations) {
    System system = load_bundled_system(name);
    system.iterations = iterations;
    return system;
  }

  Report last_ = current_report();
  Viewer viewer_;
};

using Frames = testing::TestWithParam<std::pair<const char*, std::uint32_t>>;

TEST_P(Frames, AfterTheFirstAllocateNothingAndAPanHardlyWaits) {
  Session session(GetParam().first, GetParam().second);
  for (const double magnification : {6.0, 1e4, 0.0}) {
    session.pan(25, -10);
    const Session::Cost pan = session.settle();
    EXPECT_GT(pan.launches, 0U);
    EXPECT_LE(pan.waits, 10U);
    EXPECT_EQ(pan.allocations, 0U);
    magnification > 0 ? session.zoom(magnification) : session.system().add_degrees(1);
    EXPECT_EQ(session.settle().allocations, 0U);
  }
}

INSTANTIATE_TEST_SUITE_P(, Frames,
                         testing::Values(std::pair{"dragon", 10}, std::pair{"dragon", 60},
                                         std::pair{"dragon", 1000}, std::pair{"plant_01", 40},
                                         std::pair{"branching_6", 20}, std::pair{"sunflower", 630},
                                         std::pair{"stochastic_plant", 9},
                                         std::pair{"row_of_trees", 12},
                                         std::pair{"hogeweg_hesper", 36}, std::pair{"bush_3d", 6},
                                         std::pair{"honda_tree", 8}));

using FiguresWithoutAGraph = Frames;

TEST_P(FiguresWithoutAGraph, RunNoPassOfTheExpansionOrTheTurtleForACameraOrAColour) {
  Session session(GetParam().first, GetParam().second);
  // Long strokes are packed by a prefix sum. No pass of the word or the turtle is a sum alone.
  const auto draws = testing::ContainsRegex(
      "Unpack|Draw|Mark|Pinholes|Raster|Pack|Patch|EachPixel|ReadDepths|Neighbours|Resolve|"
      "DeviceScan");
  session.system().add_iterations(-1);
  EXPECT_THAT(session.settle().kernels, testing::Contains(testing::Not(draws)));

  Style recoloured = session.system().system()->style;
  recoloured.shade = Shade::path;
  recoloured.background = Color{0, 0, 40};
  for (const auto& input : std::vector<std::function<void()>>{
           [&] { session.pan(25, -10); }, [&] { session.zoom(30); }, [&] { session.orbit(20, 5); },
           [&] { session.system().set_style(recoloured); }}) {
    input();
    const Session::Cost cost = session.settle();
    EXPECT_GT(cost.launches, 0U);
    EXPECT_THAT(cost.kernels, testing::Each(draws));
  }
}

INSTANTIATE_TEST_SUITE_P(, FiguresWithoutAGraph,
                         testing::Values(std::pair{"stochastic_plant", 9},
                                         std::pair{"hogeweg_hesper", 36},
                                         std::pair{"honda_tree", 9}, std::pair{"ternary_tree", 5}));

TEST(Auto, ChoosesTheBackEndForEachFigure) {
  Session session("dragon", 12, Backend::automatic);
  const auto launches_after = [&](int more_iterations) {
    session.system().add_iterations(more_iterations);
    return session.settle().launches;
  };
  EXPECT_EQ(launches_after(1), 0U);
  EXPECT_GT(launches_after(30), 0U);
  EXPECT_EQ(launches_after(-30), 0U);
}

}  // namespace

}  // namespace lsys::vgpu
