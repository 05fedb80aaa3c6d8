#include "graph/command_word.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace lsys {

CommandWord::CommandWord() : letters(2) {
  leaf_for(kOpening);
  leaf_for(kClosing);
}

Symbol CommandWord::letter_for(const Command& command) {
  if (command.action == Action::none) return command.amount > 0 ? kOpen : kClose;
  const auto index = std::ranges::find_if(letters,
                                          [&](const Command& letter) {
                                            return letter.action == command.action &&
                                                   letter.marks_corner == command.marks_corner &&
                                                   letter.follows_angle == command.follows_angle &&
                                                   letter.bend_share == command.bend_share;
                                          }) -
                     letters.begin();
  if (index == std::ssize(letters)) {
    Command& letter = letters.emplace_back(command);
    letter.takes_parameter = true;
    letter.amount = 1;
  }
  return static_cast<Symbol>(index);
}

NodeId CommandWord::leaf_for(const Command& command) {
  const Symbol symbol = letter_for(command);
  if (symbol <= kClose && symbols.size() > symbol) return symbol;
  const auto [leaf, is_new] =
      leaves_.try_emplace({symbol, std::bit_cast<std::uint64_t>(command.amount)}, symbols.size());
  if (is_new) {
    symbols.push_back(symbol);
    amounts.push_back(command.amount);
  }
  return leaf->second;
}

LogSize CommandWord::size() const {
  struct Log2Size {
    double symbols = -HUGE_VAL;
    double segments = -HUGE_VAL;
  };
  std::vector<Log2Size> sizes;
  for (const Symbol symbol : symbols)
    sizes.push_back({0, draws({"", letters[symbol]}) ? 0 : -HUGE_VAL});
  for (std::size_t node = 0; node < children.size(); ++node) {
    Log2Size sum;
    for (const NodeId child : children[node])
      sum = {log2_of_sum(sum.symbols, sizes[child].symbols),
             log2_of_sum(sum.segments, sizes[child].segments)};
    sizes.push_back(sum);
  }
  const double log_symbols = sizes.back().symbols * std::log10(2.0);
  return {log_symbols, sizes.back().segments * std::log10(2.0), log_symbols, log_symbols};
}

}  // namespace lsys
