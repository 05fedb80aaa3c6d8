#include "grammar/command_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

namespace lsys {
namespace {

/// A symbol that does nothing in one turtle, and is a command elsewhere.
struct Stranger {
  Turtle turtle;
  std::string_view symbols;  ///< Between spaces. One that ends in '(' has parameters.
  std::string_view advice;
};

constexpr std::array kStrangers{
    Stranger{Turtle::abop, "\" ?( _(",
             "does nothing here. In Houdini it scales: use --turtle houdini"},
    Stranger{Turtle::abop, "~",
             "does nothing here. In Houdini it turns at random: use --turtle houdini. For a "
             "surface of the book, draw one in a homomorphism"},
    Stranger{Turtle::abop, "> <",
             "does nothing here. To roll, write / and \\. To scale the step as on Paul Bourke's "
             "pages, add 'length factor = 1.36'"},
    Stranger{Turtle::abop, "@ # ;( ,(",
             "does nothing here. In cpfg it is a command: use --turtle cpfg"},
    Stranger{Turtle::houdini, "J K M",
             "is a leaf, and draws nothing until a homomorphism gives it a shape"}};

class CommandReview {
 public:
  CommandReview(const Grammar& grammar, const WarningSink& warn) : grammar_(grammar), warn_(warn) {
    words_.push_back({&grammar.axiom, std::nullopt});
    for (const Letter& letter : grammar.letters) {
      for (const Alternative& rule : letter.alternatives) {
        if (rule.production && rule.phase != Phase::turtle)
          words_.push_back({&rule.successor, rule.production});
        signals_.insert(rule.left.begin(), rule.left.end());
        signals_.insert(rule.right.begin(), rule.right.end());
      }
    }
  }

  void find_strangers() {
    for (const Stranger& stranger : kStrangers) {
      if (stranger.turtle != grammar_.system.turtle) continue;
      const auto is_meant = [&](const Letter& letter) {
        return is_silent(letter) &&
               std::ranges::any_of(split(stranger.symbols, ' '), [&](std::string_view symbol) {
                 const std::string written = letter.spelling + (letter.arity > 0 ? "(" : "");
                 return symbol.ends_with('(') ? written.starts_with(symbol)
                                              : name_of(letter) == symbol;
               });
      };
      remark_on_first(is_meant, stranger.advice);
    }
    if (grammar_.system.turtle != Turtle::cpfg) return;
    std::set<std::string_view> seen;
    for (const Letter& letter : grammar_.letters) {
      const std::string_view name = name_of(letter);
      if (name.size() < 2 || !is_one_of(name[0], U"@~")) continue;
      // One warning does for all surfaces.
      const std::string_view family = name.substr(0, name[0] == '~' ? 1 : 3);
      if (name == "@#" || name == "@!")
        continue;  // Without a generalised cylinder, they change nothing.
      if (seen.insert(family).second)
        remark_on_first(
            [&](const Letter& one) { return is_silent(one) && name_of(one).starts_with(family); },
            what_is_left_out(family));
    }
  }

  /// Where some rule closes more than it opens, they balance across rules on purpose.
  void find_unclosed(std::string_view opening, std::string_view closing) const {
    std::optional<std::string> remark;
    for (const auto& [word, production] : words_) {
      std::vector<std::size_t> open;
      for (std::size_t at = 0; at < word->size(); ++at) {
        const Letter& letter = grammar_.letters[(*word)[at]];
        if ((*word)[at] > kClose && letter.command.action != Action::open_polygon &&
            letter.command.action != Action::close_polygon)
          continue;
        if (name_of(letter) == opening) open.push_back(at);
        if (name_of(letter) != closing) continue;
        if (open.empty()) return;
        open.pop_back();
      }
      if (!open.empty() && !remark)
        remark =
            grammar_.point_at(production, open[0],
                              fmt::format("this '{}' is never closed; add a '{}' where its {} ends",
                                          opening, closing, opening == "[" ? "branch" : "polygon"));
    }
    if (remark) warn_(*remark);
  }

  void find_branches_without_turns() const {
    const bool only_goes_on = std::ranges::all_of(grammar_.letters, [](const Letter& letter) {
      return letter.command.action <= Action::move && !letter.has_rules_in(Phase::turtle);
    });
    if (!only_goes_on || !grammar_.uses({Action::draw}) || grammar_.system.tropism) return;
    for (const auto& [word, production] : words_) {
      const auto open = std::ranges::find(*word, kOpen);
      if (open != word->end())
        return warn_(grammar_.point_at(
            production, static_cast<std::size_t>(open - word->begin()),
            "nothing turns, so all branches lie on one line; add a turn such as '+'"));
    }
  }

  void find_misfit_parameters() const {
    if (grammar_.system.turtle == Turtle::cpfg) return;
    std::set<std::string_view> rewritten;
    for (const Production& rule : grammar_.productions)
      rewritten.insert(
          trim(std::string_view(rule.predecessor).substr(0, rule.predecessor.find('(', 1))));
    remark_on_first(
        [&](const Letter& letter) {
          return is_silent(letter) && is_letter(name_of(letter)[0]) &&
                 rewritten.contains(name_of(letter));
        },
        "has no rule for this number of parameters, so it does nothing");
    remark_on_first(
        [](const Letter& letter) {
          return !is_silent(letter) &&
                 (letter.arity > 1 || letter.spelling.find(',', 1) != std::string::npos);
        },
        "takes one parameter, so the others are ignored");
  }

  /// A recursion with a depth of its own is left to that.
  void find_shallow_homomorphism() const {
    const std::uint32_t depth = grammar_.system.homomorphism.depth;
    const std::uint32_t needed = rounds_needed(grammar_, Phase::homomorphism, depth + kFewRounds);
    if (needed <= depth || (depth > 1 && needed == depth + kFewRounds)) return;
    for (const Letter& maker : grammar_.letters) {
      for (const Alternative& rule : maker.alternatives) {
        for (std::size_t at = 0; rule.phase == Phase::homomorphism && at < rule.successor.size();
             ++at) {
          const Letter& made = grammar_.letters[rule.successor[at]];
          if (!is_silent(made) || !made.has_rules_in(Phase::homomorphism) ||
              (&made == &maker && rule.condition.empty()))
            continue;
          return warn_(grammar_.point_at(
              rule.production, at,
              fmt::format(
                  "the homomorphism ends before it has rewritten all that it makes, such as {}. "
                  "Add the line 'maximum depth: {}' under its heading",
                  in_quotes(name_of(made)), needed)));
        }
      }
    }
  }

  void find_polygon_without_corners() const {
    for (const auto& [word, production] : words_) {
      std::size_t start = word->size();  // Of the open polygon, if it is that of this word alone.
      int corners = 0;
      int moves = 0;
      for (std::size_t at = 0; at < word->size(); ++at) {
        const Letter& letter = grammar_.letters[(*word)[at]];
        const Action action = letter.command.action;
        if (action == Action::open_polygon) std::tie(start, corners, moves) = std::tuple(at, 0, 0);
        corners += letter.command.marks_corner ? 1 : 0;
        moves += action == Action::draw || action == Action::move ? 1 : 0;
        if (letter.alternatives[0].production) start = word->size();  // It may yet grow corners.
        if (action != Action::close_polygon) continue;
        if (start < at && corners < 3 && moves >= 2) {
          return warn_(grammar_.point_at(
              production, start,
              "this polygon has under three corners. In a system with a '.', only "
              "'.' marks one: add one after each move, or use --turtle cpfg"));
        }
        start = word->size();
      }
    }
  }

 private:
  struct WrittenWord {
    const Word* word;
    std::optional<std::size_t> production;
  };

  static constexpr std::uint32_t kFewRounds = 20;

  static bool is_silent(const Letter& letter) { return letter.command.action == Action::none; }

  static std::string_view name_of(const Letter& letter) {
    return std::string_view(letter.spelling).substr(0, letter.spelling.find('(', 1));
  }

  static std::string what_is_left_out(std::string_view family) {
    return family == "~"              ? "is left out: the view file names no surface for it"
           : family.starts_with("@T") ? "is left out: the view file names no tropism for it"
                                      : "is left out: it is for a command that lsys does not have";
  }

  template <class IsMeant>
  void remark_on_first(const IsMeant& is_meant, std::string_view advice) const {
    std::vector<bool> is_suspect;
    for (const Letter& letter : grammar_.letters) {
      is_suspect.push_back(!letter.alternatives[0].production &&
                           !signals_.contains(static_cast<Symbol>(is_suspect.size())) &&
                           is_meant(letter));
    }
    for (const auto& [word, production] : words_) {
      const auto found =
          std::ranges::find_if(*word, [&](Symbol symbol) { return is_suspect[symbol]; });
      if (found == word->end()) continue;
      return warn_(grammar_.point_at(
          production, static_cast<std::size_t>(found - word->begin()),
          fmt::format("{} {}", in_quotes(name_of(grammar_.letters[*found])), advice)));
    }
  }

  const Grammar& grammar_;
  const WarningSink& warn_;
  std::vector<WrittenWord> words_;
  std::set<Symbol> signals_;  // What contexts look for needs no command.
};

}  // namespace

void warn_about_commands(const Grammar& grammar, const WarningSink& warn) {
  if (!warn || grammar.system.turtle == Turtle::fractint) return;
  CommandReview review(grammar, warn);
  review.find_strangers();
  review.find_unclosed("[", "]");
  review.find_unclosed("{", "}");
  review.find_branches_without_turns();
  review.find_misfit_parameters();
  review.find_shallow_homomorphism();
  review.find_polygon_without_corners();
  std::vector<bool> occurs(grammar.system.organs.size() + 1);
  for (const Letter& letter : grammar.letters) occurs[organ_kind_of(grammar.system, letter)] = true;
  for (std::size_t kind = 1; kind < occurs.size(); ++kind) {
    if (!occurs[kind])
      warn(fmt::format("{}: no rule makes the organ {}", printable(grammar.system.name),
                       in_quotes(grammar.system.organs[kind - 1])));
  }
}

}  // namespace lsys
