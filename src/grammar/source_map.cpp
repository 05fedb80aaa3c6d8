#include "grammar/source_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "grammar/text.hpp"

namespace lsys {

std::string Document::point_at(std::size_t offset, std::string_view cause) const {
  constexpr std::size_t kContext = 50;  // Characters shown on each side of the caret.
  offset = std::min(offset, text.size());
  std::size_t line = 1;
  std::size_t line_start = 0;
  for (std::size_t at = 0; at < offset; ++at) {
    if (text[at] == '\n' || (text[at] == '\r' && text[at + 1] != '\n')) {
      ++line;
      line_start = at + 1;
    }
  }
  const std::size_t line_end = std::min(text.find_first_of("\r\n", offset), text.size());

  std::vector<std::size_t> starts;
  for (std::size_t at = line_start; at < line_end; at += character_at(text, at).size) {
    starts.push_back(at);
  }
  const auto column = static_cast<std::size_t>(
      std::lower_bound(starts.begin(), starts.end(), offset) - starts.begin());
  starts.push_back(line_end);
  const std::size_t first = column - std::min(column, kContext);
  const std::size_t last = std::min(column + kContext, starts.size() - 1);
  const std::string excerpt = printable(text.substr(starts[first], starts[last] - starts[first]));
  return fmt::format("{}:{}:{}: {}\n  {}\n  {}^", printable(name), line, column + 1, cause, excerpt,
                     std::string(column - first, ' '));
}

void SourceMap::add(const std::string& predecessor, const std::string& word,
                    std::shared_ptr<const Document> document, std::size_t offset) {
  places_.insert_or_assign({predecessor, word}, Place{std::move(document), offset});
}

std::string SourceMap::point_at(const System& system, const std::string& predecessor,
                                const std::string& word, std::size_t offset,
                                std::string_view cause) {
  const std::string owner =
      predecessor.empty() ? "the axiom" : "the rule for " + in_quotes(predecessor);
  if (system.source) {
    const auto found = system.source->places_.find({predecessor, word});
    if (found != system.source->places_.end()) {
      const auto& [document, start] = found->second;
      // Escapes shift the columns; the start of the word is then the nearest sure place.
      const bool verbatim = document->text.compare(start, offset, word, 0, offset) == 0;
      return document->point_at(verbatim ? start + offset : start,
                                fmt::format("in {}, {}", owner, cause));
    }
  }
  return Document{owner, word}.point_at(offset, cause);
}

std::vector<std::filesystem::path> inputs_of(const System& system) {
  if (!system.source) return {};
  std::vector inputs{system.source->file};
  if (!system.source->beside || inputs[0].empty()) return inputs;
  for (const auto& [name, bytes] : *system.source->beside)
    inputs.push_back(inputs[0].parent_path() / name);
  return inputs;
}

SourceMap& edit_source(System& system) {
  auto copy = std::make_shared<SourceMap>(system.source ? *system.source : SourceMap{});
  system.source = copy;
  return *copy;
}

}  // namespace lsys
