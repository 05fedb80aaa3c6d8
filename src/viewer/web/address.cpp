#include "viewer/web/address.hpp"

#include <fmt/format.h>

#include "grammar/text.hpp"
#include "readers/load.hpp"
#include "readers/rule_list.hpp"
#include "request/values.hpp"

namespace lsys {
namespace {

constexpr std::string_view kConstant = "set.";

}  // namespace

std::vector<Field> address_of(Viewport& viewport, const System& served, const Options& options) {
  const OpenSystem& open = viewport.open_system();
  const System shown = viewport.shown();
  const bool is_served = open.loads() == 1;
  const System& start = is_served ? served : open.as_saved();
  std::vector<Field> fields;
  if (!is_served) fields.emplace_back("system", start.source->bundled);
  for (const auto& constant : shown.constants) {
    if (std::ranges::count(start.constants, constant) == 0 && open.has_set_constant(constant.first))
      fields.emplace_back(std::string(kConstant) + constant.first,
                          fmt::format("{}", constant.second));
  }
  if (open.has_unsaved_edits()) {
    fields.emplace_back("axiom", shown.axiom);
    fields.emplace_back("rules", rules_as_text(shown));
  }
  if (open.options().seed != options.seed)
    fields.emplace_back("seed", std::to_string(open.options().seed));
  for (const Setting& setting : all_settings()) {
    if (setting.flag.group.empty() || setting.write(shown) == setting.write(start)) continue;
    if (setting.name() == "view_zoom" && shown.style.viewpoint.scale) continue;
    fields.emplace_back(setting.name(), setting.write(shown).value_or(""));
  }
  return fields;
}

void apply_field(const Field& field, Viewport& viewport) {
  const std::string& name = field.first;
  const std::string& value = field.second;
  OpenSystem& open = viewport.open_system();
  if (name == "axiom") return open.set_words(value, rules_as_text(*open.system()));
  if (name == "rules") return open.set_words(open.system()->axiom, value);
  try {
    const Setting* const setting = find_setting(name);
    if (name == "system") {
      open.open([system = load_bundled_system(value)] { return system; });
      viewport.start_afresh();
    } else if (name == "seed") {
      open.set_seed(read_whole_number(value));
    } else if (name.starts_with(kConstant)) {
      open.set_constant(name.substr(kConstant.size()), read_number(value));
    } else if (setting != nullptr && !setting->flag.group.empty()) {
      open.set(*setting, value);
    } else {
      throw InputError("there is no such setting");
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", printable(name), error.what()));
  }
}

}  // namespace lsys
