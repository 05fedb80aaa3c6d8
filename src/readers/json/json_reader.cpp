#include "readers/json/json_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <set>

#include "grammar/keyword.hpp"
#include "grammar/setting_table.hpp"
#include "grammar/symbols.hpp"
#include "grammar/text.hpp"
#include "readers/json/code_literals.hpp"
#include "readers/json/json_rules.hpp"
#include "readers/rule_list.hpp"
#include "readers/second_readings.hpp"
#include "readers/text/keys.hpp"

namespace lsys {
namespace {

using Kind = JsonValue::Kind;
using Value = const JsonValue&;

enum class Need {
  required,
  optional,
  /// Optional, and unknown to the first release, whose files may keep anything under it. So a value
  /// that does not fit is only warned of.
  newer,
};

struct Key {
  std::vector<std::string> names;  // The usual name, then its synonyms.
  Need need;
  std::function<void(Value)> read;
  /// Other tools' names for the key. They count only where the key itself is missing, since a file
  /// may keep notes under them.
  std::string_view fallbacks{};
};

/// For a key that would mean something in a .lsys file. Empty for any other.
std::string advice_on_key(std::string_view line) {
  using Place = Setting::Json::Place;
  const Setting* const setting = find_setting(setting_of({line, 0}).key);
  if (setting == nullptr && !is_heading(line)) return "";
  if (setting == nullptr || setting->json.place == Place::none) return "only a .lsys file has it";
  return fmt::format("write '{}' {}", setting->json_names()[0],
                     setting->json.place == Place::style ? "within 'style'" : "beside the rules");
}

class SystemReader : JsonValues {
 public:
  explicit SystemReader(const JsonValues& values)
      : JsonValues(values), system_(reading.new_system()), source_(edit_source(system_)) {}

  System read(Value root) {
    if (root.kind != Kind::object) {
      fail(root.offset, fmt::format("a system is an object in {{ }}, not {}", describe(root.kind)));
    }
    System& system = system_;
    if (!root.key.empty()) system.name = root.key;
    if (is_code) system.iterations = kUsualIterations;
    std::vector<Key> keys{
        {{"initial", "axiom"},
         reading.presets.has_axiom ? Need::optional : Need::required,
         [&](Value v) { read_axiom(v); },
         kOtherAxiomKeys},
        {{"rules"},
         Need::required,
         [&](Value v) { read_json_rules(*this, v, system, source_); },
         kOtherRulesKeys},
        {{"stochastic"}, Need::optional, [&](Value v) { truth(v); }},
        {{"parametric"}, Need::newer, [&](Value v) { system.parametric |= truth(v); }},
        {{"style"}, Need::optional, [&](Value v) { read_style(v); }}};
    std::ranges::move(keys_at(Setting::Json::Place::top), std::back_inserter(keys));
    read_object(root, "the system", keys);
    review_turtle(root);
    return std::move(system_);
  }

 private:
  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const {
    reading.fail(offset, cause);
  }

  void read_axiom(Value value) {
    system_.axiom = text(value);
    source_.add("", value.text, reading.document, value.offset + 1);
  }

  /// Here every symbol draws unless the file says otherwise, which other tools' files do not
  /// expect.
  void review_turtle(Value root) {
    std::string words = system_.axiom;
    for (const Production& rule : system_.productions) words += ' ' + rule.successor;
    const auto holds = [&](std::string_view any) {
      return words.find_first_of(any) != std::string::npos;
    };
    const Turtle turtle = reading.presets.turtle.value_or(system_.turtle);
    const std::size_t open = words.find('(');
    const bool has_argument = open != std::string::npos && is_digit(words[open + 1]) && holds(")");
    if (has_argument && !system_.parametric && turtle != Turtle::houdini && turtle != Turtle::cpfg)
      reading.remark(root.offset,
                     R"(here '(' and digits are symbols. For parameters, add "parametric": true)");
    if (reading.presets.turtle || system_.draw || find_member(root, "turtle") != nullptr) return;
    if (system_.parametric || (is_code && holds("FG"))) {
      system_.turtle = Turtle::abop;
    } else if (holds("&^\\/|")) {
      reading.remark(
          root.offset,
          R"(here & ^ \ / and | draw lines. For the book's turns, add "turtle": "abop" or use --turtle abop)");
    } else if (find_member(root, "initial") == nullptr && holds("F") &&
               holds("ABCDELMNOPQRSTUVWXYZabfxy")) {
      reading.remark(
          root.offset,
          R"(here every letter draws. For F and G alone, add "turtle": "abop" or use --turtle abop)");
    }
  }

  void read_object(Value object, std::string_view what, const std::vector<Key>& keys) const {
    std::set<const Key*> seen;
    for (Value member : object.children) {
      const std::string name = ascii_lower(trim(member.key));
      const auto key = std::find_if(keys.begin(), keys.end(), [&](const Key& known) {
        return std::count(known.names.begin(), known.names.end(), name) > 0;
      });
      if (key == keys.end()) {
        const auto stands_in = [&](const Key& one) {
          return find_member({.children = {{.key = member.key}}}, one.fallbacks) != nullptr;
        };
        if (!is_code && std::ranges::none_of(keys, stands_in)) warn_of_typo(member, keys);
        continue;
      }
      if (key->need == Need::newer) {
        read_or_warn(member, *key);
        continue;
      }
      if (!seen.insert(&*key).second) {
        fail(member.key_offset, fmt::format("'{}' is given twice; keep one", key->names[0]));
      }
      key->read(member);
    }
    for (const Key& key : keys) {
      if (seen.contains(&key) || key.fallbacks.empty()) continue;
      if (const JsonValue* const other = find_member(object, key.fallbacks)) {
        key.read(*other);
      } else if (key.need == Need::required) {
        const std::string_view flag = key.names[0] == "angle_deg"   ? ", or give --angle"
                                      : key.names[0] == "num_iters" ? ", or give -n"
                                                                    : "";
        fail(object.offset, fmt::format("{} is missing the key '{}'. Add it or one of {}, {}{}",
                                        what, key.names[0], key.names.back(),
                                        fmt::join(split_list(key.fallbacks), ", "), flag));
      }
    }
  }

  void read_or_warn(Value member, const Key& key) const {
    try {
      key.read(member);
    } catch (const InputError& error) {
      if (reading.warn) reading.warn(std::string("a setting is left out: ") + error.what());
    }
  }

  // Other unknown keys pass in silence: people keep notes and old rules under them.
  void warn_of_typo(Value member, const std::vector<Key>& keys) const {
    const std::string line = member.key + ": 0";
    if (const std::string advice = advice_on_key(line); !advice.empty())
      return reading.remark(member.key_offset, fmt::format("the key {} is ignored; {}",
                                                           in_quotes(member.key), advice));
    std::vector<std::string> names;
    for (const Key& key : keys) names.insert(names.end(), key.names.begin(), key.names.end());
    const auto nearest = nearest_name(ascii_lower(member.key), names);
    if (!nearest) return;
    reading.remark(member.key_offset, fmt::format("the key {} is ignored; did you mean '{}'?",
                                                  in_quotes(member.key), *nearest));
  }

  void read_style(Value object) {
    expect(object, Kind::object);
    read_object(object, "the style", keys_at(Setting::Json::Place::style));
  }

  std::vector<Key> keys_at(Setting::Json::Place place) {
    std::vector<Key> keys;
    for (const Setting& setting : all_settings()) {
      if (setting.json.place != place) continue;
      const bool is_preset =
          setting.name() == "angle" ? reading.presets.has_angle : reading.presets.has_iterations;
      const bool is_required = !setting.json.fallbacks.empty() && !is_preset && !is_code;
      const std::vector<std::string_view> names = setting.json_names();
      keys.push_back({{names.begin(), names.end()},
                      is_required             ? Need::required
                      : setting.json.is_newer ? Need::newer
                                              : Need::optional,
                      [this, &setting](Value value) { read_setting(setting, value); },
                      setting.json.fallbacks});
    }
    return keys;
  }

  void read_setting(const Setting& setting, Value value) {
    const double whole = setting.is_number() ? number(value) : 0;
    const std::string_view words = setting.is_number() ? std::string_view() : text(value);
    const auto number_in = [&](std::string_view part) {
      const std::optional<double> found = setting.is_number() ? whole : parse_number(part);
      return found ? *found : throw InputError(in_quotes(part) + " is not a number");
    };
    locating(value, [&] { setting.read(system_, {words, number_in}); });
    if (setting.name() == "angle" && looks_like_radians(whole) && !reading.presets.has_angle &&
        ascii_lower(value.key).find("deg") == std::string::npos)
      reading.remark(value.offset, advice_on_radians(whole, R"(use the key "angle_deg")"));
  }

  System system_;
  SourceMap& source_;
};

bool is_system(Value value) {
  const JsonValue* axiom = find_member(value, "initial axiom");
  if (axiom == nullptr) axiom = find_member(value, kOtherAxiomKeys);
  return axiom != nullptr && axiom->kind == Kind::string;
}

void gather_systems(const JsonValues& values, Value collection,
                    std::vector<LibraryEntry>& entries) {
  constexpr std::size_t kMostSystems = 1000;
  for (Value member : collection.children) {
    if (!is_system(member)) {
      gather_systems(values, member, entries);
      continue;
    }
    if (entries.size() == kMostSystems)
      values.reading.fail(member.offset, fmt::format("more than {} systems", kMostSystems));
    const JsonValue* const name = find_member(member, "name");
    LibraryEntry entry{!member.key.empty() ? member.key
                       : name != nullptr   ? name->text
                                           : std::to_string(entries.size() + 1),
                       {},
                       ""};
    const WarningSink keep = [&](const std::string& warning) { entry.warnings.push_back(warning); };
    const Reading quietly{values.reading.document, keep, values.reading.presets};
    try {
      entry.system = SystemReader({quietly, values.is_code}).read(member);
    } catch (const InputError& error) {
      entry.error = error.what();
    }
    entries.push_back(std::move(entry));
  }
}

Library read_systems(const JsonValues& values, Value root) {
  Library library{{}, true};
  if (!is_system(root)) gather_systems(values, root, library.entries);
  if (!library.entries.empty()) return library;
  const System system = SystemReader(values).read(root);
  return {{{system.name, system, ""}}, false};
}

}  // namespace

Library read_code(const Reading& reading) {
  return read_systems({reading, true}, find_literals(reading));
}

Library read_json(const Reading& reading) {
  return read_systems({reading}, parse_json(*reading.document));
}

}  // namespace lsys
