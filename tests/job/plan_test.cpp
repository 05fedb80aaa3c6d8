#include "plan/plan.hpp"

#include <gmock/gmock.h>

#include "support/jobs.hpp"

namespace lsys::test {
namespace {

/// For a word of 10^`log_size` symbols that all draw, and that doubles in each generation.
Plan plan_for(const System& system, double log_size, const Options& options = {},
              Answer answer = Answer::output) {
  return make_plan(Grammar(system), {log_size, log_size, log_size, log_size + 0.3}, options,
                   answer);
}

TEST(Plan, EachKindOfSystemTakesItsRoute) {
  struct Row {
    const char* rules;
    Shortcut for_turtle;
    Counting counting;
    TurtleRoute turtle;
    Drawing drawing;
  };
  using enum Shortcut;
  using enum Counting;
  using enum TurtleRoute;
  using enum Drawing;
  for (const Row& row : std::vector<Row>{
           {"F -> F[+F]F", blocks, by_generations, plane, level_of_detail},
           {"F -> F'[+F]F(2)", blocks, by_generations, space, level_of_detail},
           {"F -> F[+F", strides, by_generations, plane, every_segment},
           {"F -> F[+F%F]F", blocks, by_generations, space, scene_graph},
           {"F -> F[+F%F", strides, by_deriving, space, every_segment},
           {"F -> F[&F]F : 1\nF -> F : 1", blocks, by_deriving, space, every_primitive},
           {"F -> F+F : 1\nF -> F-F : 1", blocks, by_deriving, plane, every_segment},
           {"F < F -> F+F", none, by_deriving, plane, every_segment},
           {"F -> F(1)\nF(x) -> F(x/2)+F", none, by_deriving, space, every_segment},
           {"F -> F[&F]F", blocks, by_generations, space, scene_graph},
           {"F -> F[&F]F\nshade: density", blocks, by_generations, space, every_segment},
           {"F -> F[&$F]F", strides, by_generations, steered, scene_graph},
           {"F -> F+F\ntropism: 0 -1 0 0.1", strides, by_generations, steered, scene_graph}}) {
    const Plan plan = plan_for(parse_system(std::string("axiom: F\n") + row.rules), 10);
    EXPECT_EQ(std::tie(plan.for_turtle, plan.counting, plan.turtle, plan.drawing),
              std::tie(row.for_turtle, row.counting, row.turtle, row.drawing))
        << row.rules;
  }
}

TEST(Plan, AGraphGivesParametersTheRoutesOfAFixedGrammar) {
  const auto route = [](const char* name, double log_size, GraphSize graph) {
    const Plan plan = make_plan(Grammar(bundled(name, 9)), {log_size, log_size, log_size, log_size},
                                {}, Answer::output, {graph});
    EXPECT_EQ(plan.counting, Counting::by_graph);
    return std::tuple(plan.for_turtle, plan.turtle, plan.has_graph);
  };
  using enum Shortcut;
  using enum TurtleRoute;
  EXPECT_EQ(route("row_of_trees", 9, {100, 1000, 8000}), std::tuple(blocks, plane, true));
  EXPECT_EQ(route("row_of_trees", 9, {70'000, 80'000, 99'000}), std::tuple(blocks, space, true));
  EXPECT_EQ(route("row_of_trees", 5, {100, 10'000, 80'000}), std::tuple(blocks, plane, false));
  EXPECT_EQ(route("honda_tree", 9, {100, 1000, 8000}), std::tuple(strides, steered, true));
}

TEST(Plan, LevelOfDetailIsForFiguresTooLargeToDrawInFull) {
  const System dragon = bundled("dragon", 20);
  EXPECT_EQ(plan_for(dragon, 4).drawing, Drawing::every_segment);
  EXPECT_EQ(plan_for(dragon, 7).drawing, Drawing::level_of_detail);
  EXPECT_EQ(plan_for(dragon, 7, {}, Answer::frames).drawing, Drawing::level_of_detail);
  EXPECT_EQ(plan_for(dragon, 9).drawing, Drawing::level_of_detail);
}

TEST(Plan, ScanTakesNoShortcutButToFrameAnOutput) {
  const System dragon = bundled("dragon", 20);
  const Plan output = plan_for(dragon, 8, {.method = Method::scan});
  EXPECT_EQ(std::tuple(output.for_text, output.for_turtle, output.drawing, output.has_graph),
            std::tuple(Shortcut::none, Shortcut::none, Drawing::every_segment, true));
  const Plan sizes = plan_for(dragon, 8, {.method = Method::scan}, Answer::sizes);
  EXPECT_EQ(std::tuple(sizes.counting, sizes.has_graph), std::tuple(Counting::by_deriving, false));
}

TEST(Plan, AGraphMustFitTheMemory) {
  const System dragon = bundled("dragon", 2000);
  EXPECT_TRUE(plan_for(dragon, 600).has_graph);
  EXPECT_FALSE(plan_for(dragon, 600, {.memory = 1 << 20}).has_graph);
}

TEST(Plan, AWordThatIsSlowToDeriveMayBeKept) {
  const auto room = [](const char* name, double all_generations, Method method) {
    return make_plan(Grammar(bundled(name, 5)), {4, 4, 4, all_generations}, {.method = method},
                     Answer::output)
        .most_kept_bytes;
  };
  EXPECT_GT(room("stochastic_path", 4.3, Method::automatic), 0U);
  EXPECT_GT(room("dragon", 7, Method::scan), 0U);
  EXPECT_EQ(room("dragon", 4.3, Method::scan), 0U);
  EXPECT_EQ(room("dragon", 7, Method::automatic), 0U);
}

}  // namespace
}  // namespace lsys::test
