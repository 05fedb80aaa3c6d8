#include "viewer/render_command.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "grammar/setting_table.hpp"
#include "grammar/source_map.hpp"
#include "readers/drawn_values.hpp"
#include "readers/rule_list.hpp"

namespace lsys {
namespace {

std::string shell_word(std::string_view text) {
  const auto is_plain = [](char byte) {
    return std::isalnum(static_cast<unsigned char>(byte)) != 0 ||
           std::string_view("+,-./=_").find(byte) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return std::string(text);
  std::string word = "'";
  for (const char byte : text) word += byte == '\'' ? std::string("'\\''") : std::string(1, byte);
  return word + "'";
}

class CommandText {
 public:
  void add_word(std::string_view word) { (text_ += ' ') += shell_word(word); }

  /// A value that starts with '-' would else be taken for a flag.
  void add(std::string_view flag, const auto& value) {
    const std::string written = fmt::format("{}", value);
    text_ +=
        fmt::format(" {}{}{}", flag, written.starts_with('-') ? '=' : ' ', shell_word(written));
  }

  const std::string& text() const { return text_; }

 private:
  std::string text_ = "lsys render";
};

void add_rules(CommandText& command, const System& system, const System& saved, bool has_file) {
  if (!has_file || system.axiom != saved.axiom) command.add("--axiom", system.axiom);
  const std::string rules = rules_as_text(system);
  if (has_file && rules == rules_as_text(saved)) return;
  for (const Passage line : lines_of(rules)) {
    if (!trim(line.text).empty()) command.add("--rule", trim(line.text));
  }
  const auto symbol_of = [](const Production& rule) {
    return trim(std::string_view(rule.predecessor).substr(0, rule.predecessor.find('(', 1)));
  };
  // A flag cannot remove a rule, but can undo it.
  for (const Production& gone : saved.productions) {
    if (has_file && std::ranges::count(system.productions, symbol_of(gone), symbol_of) == 0)
      command.add("--rule", fmt::format("{0} -> {0}", gone.predecessor));
  }
}

/// Adds a flag for each setting that differs from what the command would have without it.
void add_settings(CommandText& command, const System& system, const System& saved) {
  for (const Setting& setting : all_settings()) {
    if (setting.flag.group.empty()) continue;
    if (setting.name() == "view_zoom" && system.style.viewpoint.scale) continue;
    std::optional<std::string> value = setting.write(system);
    const bool is_short = !setting.flag.short_name.empty();
    if (!value || value->empty() || (value == setting.write(saved) && !is_short)) continue;
    std::ranges::replace(*value, ' ', ',');
    command.add(is_short ? std::string(setting.flag.short_name) : setting.flag_name(), *value);
  }
}

void add_population(CommandText& command, const Options& options) {
  const Population& plants = options.population;
  for (const auto& [name, text] : plants.drawn)
    name == kDrawnAngle ? command.add(name, text)
                        : command.add("--set", fmt::format("{}={}", name, text));
  if (plants.scatter) {
    command.add("--seed", fmt::format("{}:{}", options.seed, options.seed_of(plants.count - 1)));
    command.add("--scatter", fmt::format("{}x{}", (*plants.scatter)[0], (*plants.scatter)[1]));
  } else if (options.seed != 0) {
    command.add("--seed", options.seed);
  }
}

}  // namespace

std::string render_command(const OpenSystem& open, const System& system, const View& size,
                           const std::string& path) {
  const SourceMap source = system.source ? *system.source : SourceMap{};
  const std::string name =
      source.file.empty() || source.file == "/dev/stdin" ? source.bundled : source.file.string();
  const System& saved = open.as_saved();
  const bool has_file = !name.empty();

  CommandText command;
  if (has_file) command.add_word(name);
  if (has_file && !source.entry.empty()) command.add("--entry", source.entry);
  for (const auto& [constant, value] : system.constants) {
    if (!has_file || source.presets.constants.contains(constant))
      command.add("--set", fmt::format("{}={}", constant, value));
  }
  add_rules(command, system, saved, has_file);
  System without_flags = has_file ? saved : System{.turtle = Turtle::abop};
  if (without_flags.style.viewpoint.scale) without_flags.style.viewpoint.zoom = 0;  // Any differs.
  add_settings(command, system, without_flags);
  add_population(command, open.options());
  command.add("--size", fmt::format("{}x{}", size.width, size.height));
  command.add("-o", path);
  return command.text();
}

}  // namespace lsys
