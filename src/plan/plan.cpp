#include "plan/plan.hpp"

#include "geometry/tree/tree_stream.hpp"

#include <array>
#include <cmath>

#include "graph/graph_blocks.hpp"

namespace lsys {
namespace {

// Up to here, drawing every segment is about as quick as planning which to leave out.
constexpr double kLogFewSegments = 5;
constexpr double kLogFewSymbols = 7;
constexpr double kLogFewSolidSymbols = 5.3;
// Pen lines that bend or are cut have no level of detail. Their strokes are smoother than the tubes
// of a scene graph, and up to here as quick.
constexpr double kLogFewStrokes = 7;
// The bounds of more runs than these make would outgrow the memory, and every view would be slow.
constexpr double kLogMostKeptSegments = 9;
// The shape of an edge of the graph takes about as long as this many symbols take to trace.
constexpr double kLogSymbolsPerShapedEdge = 1.5;
constexpr double kLogFewEdges = 3.5;
constexpr std::size_t kBytesPerShapedNode = 128;
constexpr std::size_t kBytesPerKeptRecord = 1024;  // So that they take a small share of the memory.
// Up to here, tracing a figure for its bounds or for a segment under the cursor is quick.
constexpr double kLogQuickToMeasure = 7.5;
constexpr double kLogQuickToPick = 8;
// A scan of up to this many symbols, by blocks or one by one, takes about a tenth of a second. It
// rounds just as the whole export does, so a range then has the very same bytes.
constexpr double kLogQuickByBlocks = 11;
constexpr double kLogQuickOneByOne = 7;
// Up to here, any plant is quicker in a shared tree than as a job of its own.
constexpr double kLogSymbolsOfSmallPlant = 4.3;
// A window derives parts of a larger figure again, and trees have no bookmarks to start from.
constexpr double kLogMostSegmentsOfTreesInWindow = 7;

std::size_t room_to_keep(const Grammar& grammar, Answer answer, std::size_t memory) {
  if (answer == Answer::frames) return memory / 64;     // A window keeps the figure.
  return grammar.has_contexts() ? memory : memory / 8;  // Contexts hold their word in any case.
}

Drawing choose_drawing(const Grammar& grammar, const Features& features, const LogSize& size,
                       bool may_skip) {
  const bool by_density = grammar.system.style.shade == Shade::density;
  if (features.is_solid() && !by_density)
    return may_skip && size.symbols > kLogFewSolidSymbols ? Drawing::scene_graph
                                                          : Drawing::every_primitive;
  if (!may_skip) return Drawing::every_segment;
  if (!features.is_similar)
    return !by_density && size.segments > kLogFewStrokes ? Drawing::scene_graph
                                                         : Drawing::every_segment;
  return size.segments > kLogFewSegments || size.symbols > kLogFewSymbols ? Drawing::level_of_detail
                                                                          : Drawing::every_segment;
}

/// Whether sizes may come from shortcuts. With `--method scan` they may not, so that they can serve
/// as a check on those; but an output still takes them for its framing.
bool may_predict(const Options& options, Answer answer) {
  return options.population.is_one_plant() &&
         (options.method != Method::scan || answer != Answer::sizes);
}

/// Whether working out the shape of each node is quicker than tracing. The graph of a fixed grammar
/// is built only for that.
bool shapes_pay(const Grammar& grammar, const LogSize& size, std::size_t memory,
                const std::optional<GraphSize>& graph) {
  const std::size_t most_nodes = std::min<std::size_t>(memory / 4 / kBytesPerShapedNode, 1U << 30);
  if (grammar.is_fixed())
    return (make_graph_steps(grammar, 0).steps.size() + 1) * grammar.letters.size() <= most_nodes;
  if (!graph || graph->nodes > most_nodes) return false;
  const double log_edges = std::log10(graph->edges);
  return log_edges < kLogFewEdges || size.symbols > log_edges + kLogSymbolsPerShapedEdge;
}

}  // namespace

bool tries_graph(const Grammar& grammar, const Options& options, Answer answer) {
  return !grammar.is_fixed() && grammar.repeats() && may_predict(options, answer);
}

bool tries_blended_graph(const Grammar& older, const Options& options) {
  return older.repeats() && older.has_balanced_successors() && options.method != Method::scan;
}

Plan make_plan(const Grammar& grammar, const LogSize& size, const Options& options, Answer answer,
               const Built& built) {
  const std::optional<GraphSize>& graph = built.word_graph;
  const Features features(grammar, options.population.scatter.has_value());
  const bool by_scan = options.method == Method::scan;
  const bool is_balanced = grammar.has_balanced_successors();
  const bool predicts = (grammar.is_fixed() || graph) && may_predict(options, answer);

  Plan plan{};
  plan.is_stepwise = by_scan || !predicts;
  plan.streams_graph = graph && !by_scan;
  const bool is_slow_to_derive = !grammar.is_fixed() || size.all_generations > size.symbols + 1;
  if (plan.is_stepwise && is_slow_to_derive)
    plan.most_kept_bytes = room_to_keep(grammar, answer, options.memory);
  plan.counting = !predicts || (features.has_cuts && !is_balanced) ? Counting::by_deriving
                  : graph                                          ? Counting::by_graph
                                                                   : Counting::by_generations;

  const bool matches_rules = grammar.is_conditional || grammar.has_variants();
  plan.for_text =
      by_scan || (matches_rules && !plan.streams_graph) ? Shortcut::none : Shortcut::blocks;
  // The turtle takes a block as one transform, which an open bracket or the steered route forbids.
  const bool walks_blocks = is_balanced && features.is_affine;
  plan.for_turtle =
      plan.for_text == Shortcut::blocks && !walks_blocks ? Shortcut::strides : plan.for_text;
  // The plane takes parameters only from within blocks.
  const bool has_loose_parameters =
      features.takes_parameters &&
      !(graph && plan.for_turtle == Shortcut::blocks && graph->leaves <= kMostBlocks);
  plan.turtle = features.is_rigid && !has_loose_parameters ? TurtleRoute::plane
                : features.is_affine                       ? TurtleRoute::space
                                                           : TurtleRoute::steered;
  const bool is_one_plant = options.population.is_one_plant();
  const bool is_small_among_many =
      !is_one_plant &&
      size.symbols - std::log10(options.population.size()) < kLogSymbolsOfSmallPlant;
  const bool trees_pay = is_small_among_many || (grammar.is_conditional && branches_out(grammar));
  const bool needs_bookmarks =
      answer == Answer::frames && is_one_plant && size.segments > kLogMostSegmentsOfTreesInWindow;
  if (trees_pay && !graph && !by_scan && !built.is_given && built.plants_differ_in_rules_only &&
      !needs_bookmarks && suits_trees(grammar))
    plan.turtle = TurtleRoute::tree;
  plan.has_job_for_each_plant = !is_one_plant && plan.turtle != TurtleRoute::tree;
  const bool reads_word = answer == Answer::word || answer == Answer::interpreted_word;
  if (!is_one_plant || (plan.turtle == TurtleRoute::tree && !reads_word)) plan.most_kept_bytes = 0;

  plan.has_graph = predicts && is_balanced && features.only_steers && !built.is_too_intricate &&
                   (built.is_excerpt || shapes_pay(grammar, size, options.memory, graph));
  plan.is_excerpt = built.is_excerpt;
  const LogSize endless{HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
  plan.drawing = choose_drawing(grammar, features,
                                built.is_excerpt && std::isfinite(size.symbols) ? endless : size,
                                plan.has_graph && !by_scan);
  plan.keeps_figure =
      answer == Answer::frames && !plan.draws_any_depth() && size.segments <= kLogMostKeptSegments;

  const std::size_t records_that_fit = options.memory / kBytesPerKeptRecord;
  if (plan.turtle == TurtleRoute::tree && is_one_plant && answer == Answer::output &&
      size.symbols < std::min(kLogFewSolidSymbols, std::log10(records_that_fit)))
    plan.most_kept_records = records_that_fit;

  plan.traces_for_bounds = size.symbols <= kLogQuickToMeasure;
  plan.traces_to_pick = size.symbols <= kLogQuickToPick;
  plan.takes_shortcuts = !by_scan;
  plan.finds_pieces = plan.counting != Counting::by_deriving && features.only_steers && is_balanced;
  const bool has_excerpts = plan.finds_pieces && !plan.is_stepwise;
  plan.excerpts_crops = has_excerpts && size.segments > kLogFewSegments;
  plan.excerpts_polygons = has_excerpts && size.symbols > kLogQuickOneByOne;
  plan.excerpts_segments = plan.for_turtle == Shortcut::blocks
                               ? has_excerpts && size.symbols > kLogQuickByBlocks
                               : plan.excerpts_polygons;
  return plan;
}

PlanText describe(const Plan& plan, const Grammar& grammar) {
  constexpr std::array kTurtles{"scan in the plane", "scan in space", "steered turtle, by branches",
                                "a walk of the derivation tree"};
  constexpr std::array kDrawings{"every segment", "level of detail", "every tube and polygon",
                                 "a walk of the scene graph"};
  const std::string word = grammar.has_contexts()   ? "contexts, with the whole word in memory"
                           : plan.streams_graph     ? "cached blocks from the graph, streamed"
                           : grammar.is_conditional ? "parametric rules, streamed"
                           : plan.for_text == Shortcut::none ? "every generation, streamed"
                                                             : "cached blocks, streamed";
  return {word + "; " + kTurtles.at(static_cast<std::size_t>(plan.turtle)),
          kDrawings.at(static_cast<std::size_t>(plan.drawing))};
}

}  // namespace lsys
