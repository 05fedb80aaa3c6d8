#include "job/plan.hpp"

#include <array>
#include <cmath>

#include "backends/engine.hpp"
#include "graph/graph.hpp"

namespace lsys {
namespace {

// Up to here, drawing every segment is about as quick as planning which to leave out.
constexpr double kLogFewSegments = 5;
constexpr double kLogFewSymbols = 7;
// And up to here it takes seconds, which a still picture can afford.
constexpr double kLogFeasibleSegments = 8.5;
// A CPU derives this many symbols in about the time that a CUDA context takes to start.
constexpr double kLogWorthAGpu = 9;
constexpr double kLogFillsAGpu = 6;

/// 0 unless the word should fit.
std::size_t room_to_keep(const Grammar& grammar, const LogSize& size, std::size_t memory) {
  const std::size_t room = memory / 128 / (1 + 4 * grammar.arity());
  return size.symbols < std::log10(room) - 0.3 ? room : 0;
}

bool is_worth_a_gpu(const Plan& plan, const LogSize& size, Answer answer) {
  // Short generations are all launches and waits, and the serial turtle is the host's work.
  if (size.symbols <= kLogFillsAGpu || plan.turtle == TurtleRoute::serial) return false;
  // Cached blocks run at the speed of memory, which no copy from a GPU can beat. A frame needs
  // none.
  return answer == Answer::frames || (plan.is_stepwise && size.all_generations > kLogWorthAGpu);
}

Drawing drawing_from_graph(const LogSize& size, Answer answer) {
  if (size.segments <= kLogFewSegments && size.symbols <= kLogFewSymbols)
    return Drawing::every_segment;
  const bool can_draw_all = answer != Answer::frames && size.segments <= kLogFeasibleSegments &&
                            size.symbols <= kLogFeasibleSegments + 1;
  return can_draw_all ? Drawing::detail_if_faithful : Drawing::level_of_detail;
}

}  // namespace

Plan make_plan(const Grammar& grammar, const LogSize& size, const Options& options, Answer answer) {
  const Features features(grammar);
  const bool by_scan = options.method == Method::scan;
  const bool is_balanced = grammar.has_balanced_successors();
  // Sizes by scan are a check on the shortcuts. An output by scan still takes them for its framing.
  const bool may_predict = grammar.is_fixed() && !(by_scan && answer == Answer::sizes);

  Plan plan{};
  plan.is_stepwise = by_scan || !grammar.is_fixed();
  const bool is_slow_to_derive = plan.is_stepwise && size.all_generations > size.symbols + 1;
  if (is_slow_to_derive || answer == Answer::frames)
    plan.most_kept_symbols = room_to_keep(grammar, size, options.memory);
  plan.counting = may_predict && (is_balanced || !features.has_cuts) ? Counting::by_generations
                                                                     : Counting::by_deriving;
  plan.turtle = features.is_rigid    ? TurtleRoute::plane
                : features.is_affine ? TurtleRoute::space
                                     : TurtleRoute::serial;

  plan.for_text = by_scan || grammar.is_conditional ? Shortcut::none : Shortcut::blocks;
  // The turtle takes a block as one transform, which an open bracket or the serial route forbids.
  const bool walks_blocks = is_balanced && plan.turtle != TurtleRoute::serial;
  plan.for_turtle =
      plan.for_text == Shortcut::blocks && !walks_blocks ? Shortcut::strides : plan.for_text;

  plan.has_graph =
      may_predict && is_balanced && features.is_similar && Graph::fits(grammar, options.memory / 4);
  const bool is_solid = features.is_solid() && grammar.system.style.shade != Shade::density;
  plan.drawing = is_solid                     ? Drawing::solids
                 : plan.has_graph && !by_scan ? drawing_from_graph(size, answer)
                                              : Drawing::every_segment;

  plan.backend = options.backend == Backend::automatic && !is_worth_a_gpu(plan, size, answer)
                     ? Backend::cpu
                     : options.backend;
  return plan;
}

PlanText describe(const Plan& plan, const Grammar& grammar) {
  constexpr std::array kTurtles{"scan in the plane", "scan in space", "serial turtle"};
  constexpr std::array kDrawings{"every segment", "level of detail",
                                 "level of detail, or else every segment",
                                 "every tube and polygon"};
  const std::string word = grammar.has_contexts()   ? "contexts, with the whole word in memory"
                           : grammar.is_conditional ? "parametric rules, streamed"
                           : plan.for_text == Shortcut::none ? "every generation, streamed"
                                                             : "cached blocks, streamed";
  return {word + "; " + kTurtles.at(static_cast<std::size_t>(plan.turtle)),
          kDrawings.at(static_cast<std::size_t>(plan.drawing)),
          std::string(plan.backend == Backend::automatic ? "cuda, or else cpu"
                                                         : backend_name(plan.backend))};
}

}  // namespace lsys
