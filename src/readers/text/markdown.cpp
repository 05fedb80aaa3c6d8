#include "readers/text/markdown.hpp"

#include <algorithm>
#include <span>

#include "readers/comments.hpp"
#include "readers/rule_syntax.hpp"

namespace lsys {
namespace {

constexpr std::size_t kMostColumns = 30;

std::vector<Passage> cells_of(Passage row, char bar) {
  std::vector<Passage> cells;
  for (const std::string_view cell : split(row.text, bar))
    cells.push_back({cell, row.offset + static_cast<std::size_t>(cell.data() - row.text.data())});
  return cells;
}

std::string_view key_among_marks(Passage text) {
  return setting_of(
             trimmed(text, std::min(text.text.find_first_not_of("-*_` \t"), text.text.size())))
      .key;
}

std::string_view key_of_heading(Passage cell) {
  std::string line(cell.text);
  std::erase_if(line, [](char byte) { return is_one_of(byte, U"*`"); });
  line = std::string(trim(line)) + ": 0";
  return without_label({line, 0}).offset > 0 ? "rules" : setting_of({line, 0}).key;
}

}  // namespace

void keep_fenced_blocks(Document& document, const WarningSink& warn) {
  const std::vector<Passage> lines = lines_of(document.text);
  const auto is_fence = [](Passage line) { return trim(line.text).starts_with("```"); };
  if (std::ranges::none_of(lines, is_fence)) return;
  std::string kept = document.text;
  int fences = 0;
  bool has_start = false;
  bool has_rule = false;
  bool is_complete = false;
  std::optional<std::size_t> dropped;
  for (const Passage line : lines) {
    const std::string_view key = key_among_marks(line);
    const bool is_rule = has_arrow(line.text) && key.empty();
    if (is_fence(line)) is_complete |= ++fences % 2 == 0 && has_start && has_rule;
    if (!is_fence(line) && fences % 2 == 1 && !is_complete) {
      has_rule |= has_arrow(line.text) || ascii_lower(line.text).find("rules") != std::string::npos;
      has_start |=
          key.empty() ? !is_rule || is_prose(line.text) : key == "axiom" || key == "premise";
      continue;
    }
    const bool is_setting =
        !key.empty() && line.text.find_first_of("0123456789") != std::string_view::npos;
    if (!dropped && (is_setting || is_rule_for_first_symbol(line.text))) dropped = line.offset;
    blank_out(kept, line.offset, line.offset + line.text.size());
  }
  if (dropped && warn)
    warn(document.point_at(
        *dropped, "this is left out, since it lies outside the blocks of the first system"));
  document.text = std::move(kept);
}

std::vector<Cell> split_table(std::string& text, const Reading& reading) {
  const std::vector<Passage> lines = lines_of(text);
  for (std::size_t i = 0; i + 1 < lines.size(); ++i) {
    const bool has_bars = lines[i + 1].text.find_first_not_of("|-: \t") == std::string_view::npos;
    const char bar = has_bars ? '|' : '\t';
    const std::size_t row = i + (has_bars ? 2 : 1);
    const std::vector<Passage> heads = cells_of(lines[i], bar);
    const auto is_a_row = [&](std::size_t at) {
      return at < lines.size() && cells_of(lines[at], bar).size() == heads.size();
    };
    if (heads.size() < 2 || heads.size() > kMostColumns || !is_a_row(row)) continue;
    const std::vector<Passage> values = cells_of(lines[row], bar);
    std::vector<Cell> cells;
    for (std::size_t column = 0; column < heads.size(); ++column)
      cells.push_back({key_of_heading(heads[column]), values[column].offset});
    if (std::ranges::count(cells, "axiom", &Cell::key) != 1 ||
        std::ranges::count(cells, "rules", &Cell::key) == 0)
      continue;
    if (is_a_row(row + 1))
      reading.remark(lines[row + 1].offset, "only the first row of a table is read");
    for (std::size_t other = row + 1; is_a_row(other); ++other)
      blank_out(text, lines[other].offset, lines[other].offset + lines[other].text.size());
    for (const Cell& cell : std::span(cells).subspan(1)) text[cell.begin - 1] = '\n';
    blank_out(text, lines[i].offset, lines[row].offset);
    return cells;
  }
  return {};
}

}  // namespace lsys
