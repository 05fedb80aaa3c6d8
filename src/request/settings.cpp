#include "lsys/settings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "grammar/keyword.hpp"
#include "readers/load.hpp"
#include "readers/text/setters.hpp"
#include "request/flag_values.hpp"

namespace lsys {
namespace {

std::string with_separator(std::string_view name, char separator) {
  std::string spelled(name);
  std::replace_if(
      spelled.begin(), spelled.end(), [](char byte) { return byte == '-' || byte == '_'; },
      separator);
  return spelled;
}

const std::map<std::string_view, Setter>& file_settings() {
  static const auto all = [] {
    auto known = setters();
    known["ignore"] = [](System& s, Excerpt v) { s.ignore = v.text; };
    known["consider"] = [](System& s, Excerpt v) { s.consider = v.text; };
    return known;
  }();
  return all;
}

}  // namespace

struct Settings::Values : FlagValues {
  std::vector<Flag> flags;
};

Settings::Settings() : values_(std::make_unique<Values>()) {
  values_->declare(Flags(values_->flags));
}
Settings::Settings(Settings&& other) noexcept = default;
Settings& Settings::operator=(Settings&& other) noexcept = default;
Settings::~Settings() = default;

void Settings::set(std::string_view name, const std::string& value) {
  std::vector<std::string> known;
  for (const Flag& flag : values_->flags) {
    if (flag.long_name() == "--" + with_separator(name, '-')) return flag.set(value);
    if (flag.names.starts_with('-'))
      known.push_back(with_separator(flag.long_name().substr(2), '_'));
  }
  for (const auto& [key, setter] : file_settings()) {
    known.emplace_back(key);
    if (key != with_separator(name, '_')) continue;
    return values_->add_edit(
        [set = setter, document = Document{std::string(key), value}](System& system) {
          document.locating(0, [&] { set(system, {document.text, 0}); });
        });
  }
  const auto nearest = nearest_name(std::string(name), known);
  throw InputError(fmt::format("there is no setting {}{}", in_quotes(name),
                               nearest ? "; did you mean " + *nearest + "?" : ""));
}

System Settings::load(const std::string& file, const WarningSink& warn) const {
  return values_->read(file, warn);
}

System Settings::parse(std::string_view text, const std::string& origin,
                       const WarningSink& warn) const {
  return parse_entry(text, origin, warn, values_->entry, values_->presets);
}

void Settings::apply_to(System& system) const { values_->apply_to(system); }
Options Settings::options() const { return values_->options(); }
Output Settings::output() const { return values_->output("", ""); }

}  // namespace lsys
