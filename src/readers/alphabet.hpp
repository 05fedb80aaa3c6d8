// What a first glance at a text shows of its symbols. Any character can be one, so this is what
// tells a word from the remarks and the punctuation around it.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "grammar/turtle_actions.hpp"

namespace lsys {

class Alphabet {
 public:
  /// `preset` takes the place of the turtle that the text names or implies.
  Alphabet(std::string_view text, std::optional<Turtle> preset);

  Turtle turtle() const { return turtle_; }
  bool is_module(std::string_view name) const { return modules_.contains(name); }
  bool has_module_in(std::string_view text) const;
  /// Whether the name stands in the parentheses of some word, and is no symbol.
  bool is_only_a_variable(std::string_view name) const;
  /// Whether it is a command of the turtle, or a rule or a setting names it.
  bool is_symbol(char32_t code) const;
  /// Whether all its letters, outside parentheses, are symbols that the text uses elsewhere.
  bool spells(std::string_view text) const;

 private:
  void note_word(std::string_view word);
  void note_setting(std::string_view key, std::string_view value);

  Turtle turtle_ = Turtle::abop;
  Meanings commands_;
  std::set<std::string, std::less<>> modules_;
  std::set<std::string, std::less<>> variables_;
  std::set<char32_t> named_;
  std::set<char32_t> used_{'F', 'G', 'f'};
};

}  // namespace lsys
