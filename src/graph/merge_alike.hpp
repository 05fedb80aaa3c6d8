#pragma once

#include "graph/word_graph.hpp"

namespace lsys {

/// The graph of a word that draws the same figure. It leaves out what the turtle ignores, and takes
/// modules for equal if only rounding parts their commands. That spares the shapes most of their
/// nodes, since (x a) b and (x b) a differ in their last bits.
WordGraph merge_alike(const WordGraph& word);

}  // namespace lsys
