// What smooth limbs taper to, in the graph. For a stream, see geometry/limbs.hpp.
#pragma once

#include "graph/word_graph.hpp"

namespace lsys {

/// The same word, in which a node that ends with a segment has a copy for each of the Sequels that
/// follow it somewhere. The grammar must have balanced successors.
WordGraph with_sequels(const WordGraph& word);

}  // namespace lsys
