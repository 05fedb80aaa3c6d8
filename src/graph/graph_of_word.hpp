#pragma once

#include "backends/engine.hpp"
#include "graph/word_graph.hpp"
#include "word/derivation.hpp"

namespace lsys {

/// A graph for a system that has none by its rules. It derives the whole word, and groups its
/// branches, and runs of a few neighbours. The word must have no ']' that closes nothing.
WordGraph graph_of_word(Engine& engine, const Grammar& grammar, const Derivation& derivation);

}  // namespace lsys
