// The parts of Markdown that span lines. Like the marks of a line, they are only overwritten.
#pragma once

#include <string>
#include <vector>

#include "readers/reading.hpp"
#include "readers/text/keys.hpp"

namespace lsys {

/// If it has fenced blocks, this keeps them up to the one that completes a system, and blanks the
/// rest. It warns if that has a setting or a rule.
void keep_fenced_blocks(Document& document, const WarningSink& warn);

/// The key that heads a table's column, if any, and where its cell starts.
struct Cell {
  std::string_view key;
  std::size_t begin;
};

/// For a table with a system in each row: puts each cell of the first on a line of its own, and
/// blanks the rest. Its columns lie between bars or tabs.
std::vector<Cell> split_table(std::string& text, const Reading& reading);

}  // namespace lsys
