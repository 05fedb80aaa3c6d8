// One rule in the book's notation: [left <] symbol [> right] [: condition] -> successor [: weight]
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "grammar/source_map.hpp"
#include "grammar/symbols.hpp"

namespace lsys {

/// Whether `text` has an arrow or a '=' after its first symbol.
bool has_arrow(std::string_view text);

/// Appends the rule to `system`, and records its place. `written` is part of the document, perhaps
/// with comments blanked out. Throws an InputError that points at a fault.
void add_rule(System& system, SourceMap& source, const std::shared_ptr<const Document>& document,
              Excerpt written);

/// A line for each rule, which `add_rule` reads back.
std::string rules_as_text(const System& system);

/// `excerpt` from byte `from` up to `to`, without the spaces around it.
Excerpt trimmed(Excerpt excerpt, std::size_t from = 0, std::size_t to = std::string_view::npos);

/// Without the straight or curly quotes around it, if it has them.
Excerpt unquoted(Excerpt value);

}  // namespace lsys
