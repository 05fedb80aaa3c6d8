// One rule in the book's notation: [left <] symbol [> right] [: condition] -> successor [: weight]
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "grammar/source_map.hpp"
#include "grammar/symbols.hpp"

namespace lsys {

/// Whether `text` has an arrow or a '=' after its first symbol.
bool has_arrow(std::string_view text);
/// Whether the arrow comes right after the first symbol.
bool is_rule_for_first_symbol(std::string_view text);

/// The arrow of the first rule, if there is one.
std::optional<Passage> first_arrow(Passage rules);
/// The length in bytes of the arrow that `text` starts with, or 0.
std::size_t length_of_arrow(std::string_view text);

/// The ':' or '>' that stands for the arrow of a rule without another, as in "F: F+F".
std::optional<Passage> weak_arrow_of(Passage rule);

/// `written` is part of the document, perhaps with comments blanked out. Its parts are recorded in
/// `source`. Throws an InputError that points at a fault.
Production read_rule(const System& system, SourceMap& source,
                     const std::shared_ptr<const Document>& document, Passage written);

/// The rules of a line that may hold several, between commas, semicolons or spaces, or each in
/// parentheses or quotes.
std::vector<Passage> split_rules(Passage line, bool has_parameters);

/// A rule without the label that it may start with, such as "p1:" or "Rule 2:".
Passage without_label(Passage rule);

/// The characters of a word, without spaces and without what parentheses hold.
std::u32string symbols_in(std::string_view word);
/// Whether `symbol` stands in `word` outside parentheses.
bool holds_symbol(std::string_view word, char32_t symbol);

/// `is_choice` says whether to write its weight.
std::string rule_as_text(const Production& rule, bool is_choice);

/// Without the straight or curly quotes around it, if it has them.
Passage unquoted(Passage value);

}  // namespace lsys
