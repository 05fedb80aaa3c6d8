#include "batch/record.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "grammar/text.hpp"

namespace lsys {
namespace {

/// The keys and values of an object, or the items of an array. Nothing if it is not closed.
std::optional<std::vector<std::string_view>> split_json(std::string_view json, char opening) {
  if (!json.starts_with(opening)) return std::nullopt;
  std::vector<std::string_view> items;
  std::size_t start = 1;
  std::size_t depth = 0;
  bool is_in_string = false;
  for (std::size_t at = 1; at < json.size(); ++at) {
    const char byte = json[at];
    const bool closes = byte == '}' || byte == ']';
    if (is_in_string || byte == '"') {
      is_in_string ^= byte == '"';
      at += byte == '\\' ? 1 : 0;
    } else if (byte == '{' || byte == '[') {
      ++depth;
    } else if (depth > 0) {
      depth -= closes ? 1 : 0;
    } else if (closes || byte == ',' || byte == ':') {
      if (const auto item = trim(json.substr(start, at - start)); !item.empty())
        items.push_back(item);
      if (closes) return trim(json.substr(at + 1)).empty() ? std::optional(items) : std::nullopt;
      start = at + 1;
    }
  }
  return std::nullopt;
}

}  // namespace

std::string_view unquoted(std::string_view json) {
  return json.size() >= 2 && json[0] == '"' ? json.substr(1, json.size() - 2) : "";
}

std::optional<Record> Record::parse(std::string_view text) {
  const auto items = split_json(text, '{');
  if (!items || items->size() % 2 != 0) return std::nullopt;
  Record record;
  for (std::size_t i = 0; i < items->size(); i += 2)
    record.members_.emplace_back(unquoted((*items)[i]), (*items)[i + 1]);
  return record;
}

std::string_view Record::operator[](std::string_view key) const {
  for (const auto& [name, json] : members_) {
    if (name == key) return json;
  }
  return {};
}

Record& Record::set(std::string_view key, std::string json) {
  auto member = members_.begin();
  while (member != members_.end() && member->first != key) ++member;
  (member != members_.end() ? *member : members_.emplace_back(key, "")).second = std::move(json);
  return *this;
}

std::string Record::text() const {
  std::string text = "{";
  for (const auto& [name, json] : members_)
    text += fmt::format(R"({}"{}": {})", text.size() > 1 ? ", " : "", name, json);
  return text + '}';
}

Record::Outputs Record::outputs() const {
  const Record files = parse((*this)["files"]).value_or(Record());
  Outputs outputs;
  for (const std::string_view name :
       split_json((*this)["outputs"], '[').value_or(std::vector<std::string_view>()))
    outputs.emplace_back(unquoted(name), parse(files[unquoted(name)]).value_or(Record()));
  return outputs;
}

void Record::set_outputs(const Outputs& outputs) {
  std::vector<std::string> names;
  Record files;
  for (const auto& [name, file] : outputs) {
    names.push_back('"' + name + '"');
    if (!file.members_.empty()) files.set(name, file.text());
  }
  set("outputs", fmt::format("[{}]", fmt::join(names, ", ")));
  if (!files.members_.empty() || !(*this)["files"].empty()) set("files", files.text());
}

}  // namespace lsys
