#include "word/word_range.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace lsys {
namespace {

/// The number of final symbols that each symbol yields from each step on. Lengths are held at
/// `ceiling`, and steps that then look alike share a row, which keeps a deep table small.
class Lengths {
 public:
  Lengths(const Derivation& derivation, const mpz_class& ceiling)
      : rows_{std::vector<mpz_class>(derivation.blocks.size(), 1)},
        row_of_step_(derivation.steps.size() + 1) {
    bool settled = false;
    for (std::size_t step = derivation.steps.size(); step-- > 0;) {
      if (!settled || derivation.steps[step] != derivation.steps[step + 1]) {
        const Rewriting& table = derivation.tables[derivation.steps[step]];
        std::vector<mpz_class> row(table.size());
        for (std::size_t symbol = 0; symbol < row.size(); ++symbol) {
          for (const Symbol child : table[symbol]) {
            if ((row[symbol] += rows_.back()[child]) >= ceiling) break;
          }
          row[symbol] = std::min(row[symbol], ceiling);
        }
        settled = row == rows_.back();
        if (!settled) rows_.push_back(std::move(row));
      }
      row_of_step_[step] = rows_.size() - 1;
    }
  }

  const mpz_class& of(std::size_t step, Symbol symbol) const {
    return rows_[row_of_step_[step]][symbol];
  }

 private:
  std::vector<std::vector<mpz_class>> rows_;
  std::vector<std::size_t> row_of_step_;
};

/// A word whose first descendant has index `start`.
struct Located {
  std::span<const Symbol> word;
  mpz_class start;
};

}  // namespace

void narrow_to_range(Derivation& derivation, const mpz_class& from, const mpz_class& to) {
  const Word axiom = std::move(derivation.start[0].word);
  derivation.start.clear();
  if (from >= to) return;
  const Lengths lengths(derivation, to + 1);

  // At each step, at most two symbols straddle an end of the range; only those are opened.
  std::vector<std::pair<mpz_class, WordPart>> inside;
  std::vector<Located> straddling{{axiom, 0}};
  for (std::size_t step = 0; !straddling.empty(); ++step) {
    for (auto& [word, start] : std::exchange(straddling, {})) {
      std::optional<mpz_class> first_inside;
      WordPart part{step, {}};
      mpz_class end;
      for (const Symbol symbol : word) {
        if (start >= to) break;
        end = start + lengths.of(step, symbol);
        if (start >= from && end <= to && end > start) {
          if (!first_inside) first_inside = start;
          part.word.push_back(symbol);
        } else if (end > from && end > start) {
          straddling.push_back({derivation.tables[derivation.steps[step]][symbol], start});
        }
        start.swap(end);
      }
      if (first_inside) inside.emplace_back(*first_inside, std::move(part));
    }
  }
  std::sort(inside.begin(), inside.end(),
            [](const auto& left, const auto& right) { return left.first < right.first; });
  for (auto& [start, part] : inside) derivation.start.push_back(std::move(part));
}

}  // namespace lsys
