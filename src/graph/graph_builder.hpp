// Building the graph: the rewriting passes take each generation's distinct modules one step on.
#pragma once

#include <optional>
#include <vector>

#include "backends/engine.hpp"
#include "graph/word_graph.hpp"
#include "word/derivation.hpp"
#include "word/growth.hpp"

namespace lsys {

struct BuiltGraph {
  WordGraph graph;
  /// The sizes of the generations, from the first, for a Growth. Empty for a fixed grammar.
  std::vector<LogSize> sizes;
};

/// Builds the graph of a grammar that `repeats`. Returns nothing if it would outgrow a quarter of
/// the memory. Unless the grammar is fixed, it also returns nothing if streaming would be as quick,
/// or has an error to report.
std::optional<BuiltGraph> build_graph(const Grammar& grammar, std::uint64_t seed,
                                      const EngineSettings& settings);

/// The last generation before it is interpreted. Its leaves keep their variants, so they can be
/// rewritten further.
struct ModuleGraph {
  WordPart modules;         ///< By leaf. Some are in no node.
  Pieces<NodeId> children;  ///< As in a WordGraph.
};

/// As `build_graph`.
std::optional<ModuleGraph> build_module_graph(const Grammar& grammar, std::uint64_t seed,
                                              const EngineSettings& settings);

}  // namespace lsys
