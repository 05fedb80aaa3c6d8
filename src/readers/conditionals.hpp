// #if, #ifdef, #ifndef, #elif, #else and #endif.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "grammar/text.hpp"

namespace lsys {

struct Directive {
  std::string_view name;  ///< Empty unless the line starts with '#' and a word.
  Passage rest;
};

Directive directive_of(Passage line);

/// Replaces each name in `text` by what `replace(name, rest)` gives, which may take more of `rest`.
/// As in C, letters that follow digits belong to the number.
std::string replace_names(
    std::string_view text,
    const std::function<std::string(std::string_view, std::string_view&)>& replace);

class Conditionals {
 public:
  struct Names {
    std::function<bool(std::string_view)> is_defined;
    /// Puts their values in place of the names in an expression. Any that it leaves counts as 0.
    std::function<std::string(std::string_view)> expand;
  };

  explicit Conditionals(Names names) : names_(std::move(names)) {}

  /// Returns whether the directive is one of its own. Throws a TextFault.
  bool read(const Directive& directive);
  /// Whether the lines that follow count.
  bool is_active() const { return open_.empty() || open_.back().is_active; }
  /// Throws a TextFault for an #if that is still open.
  void finish() const;

 private:
  struct Block {
    std::size_t offset;
    bool is_active;
    bool is_decided;
  };

  bool holds(const Directive& directive) const;

  Names names_;
  std::vector<Block> open_;
};

}  // namespace lsys
