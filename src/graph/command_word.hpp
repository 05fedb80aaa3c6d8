// A word that no rules derive, and whose modules are just the turtle's commands: an excerpt of a
// figure, or a figure between two generations.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "graph/word_graph.hpp"
#include "word/derivation.hpp"
#include "word/growth.hpp"

namespace lsys {

// They stand for the brackets in a list of commands.
inline constexpr Command kOpening{.amount = 1};
inline constexpr Command kClosing{.amount = -1};

/// How grown the parts of a figure between two generations are. A part that has just been born
/// counts for little, so the line width and the colours change smoothly from one generation's to
/// the next's.
struct Maturity {
  double segments_per_whole_one = 1;
  double max_depth = 0;  ///< Of brackets.
  /// Where each 256th of the segments starts, as a share of them all.
  std::array<float, 256> places{};
};

/// What a Grammar and a WordGraph are made from. Each module has one parameter, its amount.
class CommandWord {
 public:
  CommandWord();

  /// Adds the letter if it is new. Letters differ in all but their amounts.
  Symbol letter_for(const Command& command);
  /// Returns the graph's leaf for a command, and adds it if it is new.
  NodeId leaf_for(const Command& command);
  /// The size of the word that the graph stands for. Call it once `children` is filled in.
  LogSize size() const;

  std::vector<Command> letters;
  std::shared_ptr<const Grammar> rules;  ///< That it comes from. Null for an excerpt.
  std::optional<Growth> growth;          ///< Set if it has no graph.
  std::function<Maturity()> maturity;    ///< Empty for an excerpt.

  // Its graph, by leaf and by node.
  Word symbols;
  std::vector<double> amounts;
  Pieces<NodeId> children;
  std::vector<PiecePlace> places;

  WordSource source;  ///< In place of a graph.

 private:
  std::map<std::pair<Symbol, std::uint64_t>, NodeId> leaves_;
};

}  // namespace lsys
