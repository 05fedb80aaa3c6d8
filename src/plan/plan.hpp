// The route that a job takes through each stage. Every choice of route is made here.
#pragma once

#include <cstddef>
#include <string>

#include "geometry/features.hpp"
#include "geometry/figure.hpp"
#include "graph/word_graph.hpp"
#include "lsys/derive.hpp"
#include "word/derivation.hpp"
#include "word/growth.hpp"

namespace lsys {

/// What a job is for.
enum class Answer {
  sizes,             ///< Counts and bounds.
  word,              ///< The last generation, with no regard for the turtle.
  interpreted_word,  ///< The same after the homomorphism.
  output,            ///< The segments or a picture, made once.
  frames,            ///< Pictures for a window, which cannot wait.
};

enum class Counting { by_generations, by_graph, by_deriving };

enum class Drawing {
  // Pen lines, as strokes.
  every_segment,
  level_of_detail,
  // Tubes and polygons, into a G-buffer.
  every_primitive,
  scene_graph,
};

/// What came of building a job's graphs.
struct Built {
  std::optional<GraphSize> word_graph{};  ///< Unset if it was not tried, or was given up.
  bool is_too_intricate = false;          ///< Whether the graph of a solid figure was given up.
  bool is_excerpt = false;  ///< Only its graph knows where its segments stand in the whole word.
  bool is_given = false;    ///< Whether the word is a CommandWord, which no rules derive.
  bool plants_differ_in_rules_only = true;  ///< And in their seeds.
};

struct Plan {
  /// Whether every generation is derived in full. If not, a range opens only what straddles its
  /// ends.
  bool is_stepwise;
  /// Whether the tokens come from the graph. Without blocks, they are then single modules.
  bool streams_graph;
  Shortcut for_text;
  Shortcut for_turtle;
  /// A word that is read more than once is kept, if it takes no more than this.
  std::size_t most_kept_bytes;
  Counting counting;
  TurtleRoute turtle;
  bool has_graph;  ///< If so the graph gives the bounds, and else the segments do.
  Drawing drawing;
  /// Whether a window derives it once, and draws every view from buffers that stay.
  bool keeps_figure;
  /// Up to so many, a picture on a CPU traces it once, for all that measures and draws it.
  std::size_t most_kept_records;
  bool is_excerpt;
  /// Whether each plant of a population is a job of its own, with its own route for the turtle.
  bool has_job_for_each_plant;
  bool traces_for_bounds;  ///< Where those of the graph are not exact.
  bool traces_to_pick;     ///< Where no exact walk finds the segment at a pixel.
  bool takes_shortcuts;    ///< False with `--method scan`, which derives and draws everything.
  /// Whether the rules give a graph in which an exact walk finds any piece at once.
  bool finds_pieces;
  // Whether an excerpt is quicker than a scan of the whole word: for a zoomed SVG, for a range of
  // segments, and for the polygons of a range, whose scan has to visit every corner.
  bool excerpts_crops;
  bool excerpts_segments;
  bool excerpts_polygons;

  bool draws_solids() const {
    return drawing == Drawing::every_primitive || drawing == Drawing::scene_graph;
  }
  bool has_level_of_detail() const { return drawing == Drawing::level_of_detail; }
  /// Whether a picture takes no time for each segment.
  bool draws_any_depth() const { return has_level_of_detail() || drawing == Drawing::scene_graph; }
};

/// Whether the plan depends on a graph that has yet to be built, and may not come about.
bool tries_graph(const Grammar& grammar, const Options& options, Answer answer);
/// The same for a word between two generations, of which `older` is the first.
bool tries_blended_graph(const Grammar& older, const Options& options);

/// It runs nothing, and asks nothing of the machine. `size` is the estimate of the last generation.
Plan make_plan(const Grammar& grammar, const LogSize& size, const Options& options, Answer answer,
               const Built& built = {});

/// A plan in words, as `lsys info` prints it.
struct PlanText {
  std::string route;  ///< Of the word and the turtle.
  std::string picture;
};

PlanText describe(const Plan& plan, const Grammar& grammar);

}  // namespace lsys
