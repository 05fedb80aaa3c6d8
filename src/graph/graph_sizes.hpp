// Exact counts from the graph, and random access into its word.
#pragma once

#include <gmpxx.h>
#include <vector>

#include "graph/word_graph.hpp"
#include "word/counts.hpp"

namespace lsys {

/// It heeds '%' if the successors are balanced. Throws an InputError for a ']' that closes nothing.
Counts count_by_graph(const WordGraph& graph, std::uint64_t seed);

/// The nodes that together are symbols `from` up to `to`. Needs from <= to <= the word's length.
std::vector<NodeId> nodes_of_range(const WordGraph& graph, const mpz_class& from,
                                   const mpz_class& to);

}  // namespace lsys
