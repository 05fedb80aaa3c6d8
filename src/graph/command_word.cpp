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
                                                   letter.share == command.share &&
                                                   letter.tag == command.tag;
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
  const auto log_count = [&](const auto& counts) {
    std::vector<double> sizes;
    for (const Symbol symbol : symbols) sizes.push_back(counts(letters[symbol]) ? 0 : -HUGE_VAL);
    for (std::size_t node = 0; node < children.size(); ++node) {
      double sum = -HUGE_VAL;
      for (const NodeId child : children[node]) sum = log2_of_sum(sum, sizes[child]);
      sizes.push_back(sum);
    }
    return sizes.back() * std::log10(2.0);
  };
  const double all = log_count([](const Command& /*command*/) { return true; });
  return {all, log_count([](const Command& command) {
            return draws({"", command});
          }),
          all, all, log_count([](const Command& command) {
            return command.action == Action::close_polygon;
          })};
}

}  // namespace lsys
