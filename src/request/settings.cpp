#include "lsys/settings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "grammar/keyword.hpp"
#include "readers/files_beside.hpp"
#include "readers/load.hpp"
#include "readers/text/text_values.hpp"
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

}  // namespace

struct Settings::Values : FlagValues {
  std::vector<Flag> flags;
};

Settings::Settings() : values_(std::make_unique<Values>()) {
  values_->declare(Flags(values_->flags));
  values_->declare_range(Flags(values_->flags));
  values_->declare_scatter(Flags(values_->flags));
  values_->declare_arrays(Flags(values_->flags));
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
  if (const Setting* const setting = find_setting(with_separator(name, '_'))) {
    return values_->add_edit(
        [setting, document = Document{std::string(setting->name()), value}](System& system) {
          document.locating(0, [&] {
            read_setting(*setting, {document.text, 0}, system);
            if (!setting->adds_up) return;
            SourceMap& source = edit_source(system);
            const Reading reading{
                .document = std::make_shared<const Document>(Document{source.file, ""}),
                .file = source.file};
            if (source.beside) *reading.beside = *source.beside;
            source.beside = reading.beside;
            attach_files(reading, system);
          });
        });
  }
  for (const Setting& setting : all_settings()) known.emplace_back(setting.name());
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
