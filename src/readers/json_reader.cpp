#include "readers/json_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <functional>
#include <set>

#include "grammar/color.hpp"
#include "grammar/keyword.hpp"
#include "grammar/settings.hpp"
#include "grammar/symbols.hpp"
#include "grammar/text.hpp"
#include "readers/json_tree.hpp"

namespace lsys {
namespace {

using Kind = JsonValue::Kind;
using Value = const JsonValue&;

std::string_view describe(Kind kind) {
  constexpr std::array<std::string_view, 6> kNames{"null",     "true or false", "a number",
                                                   "a string", "a list",        "an object"};
  return kNames.at(static_cast<std::size_t>(kind));
}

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
};

class Reader {
 public:
  Reader(std::shared_ptr<const Document> document, const WarningSink& warn)
      : document_(std::move(document)), warn_(warn), source_(edit_source(system_)) {}

  System read() {
    const JsonValue root = parse_json(*document_);
    if (root.kind != Kind::object) {
      fail(root.offset, fmt::format("a system is an object in {{ }}, not {}", describe(root.kind)));
    }
    System& system = system_;
    system.name = std::filesystem::path(document_->name).stem().string();
    const Need required = Need::required;
    const Need optional = Need::optional;
    read_object(
        root, "the system",
        {{{"name"}, optional, [&](Value v) { system.name = text(v); }},
         {{"initial", "axiom"}, required, [&](Value v) { system.axiom = word("", v); }},
         {{"rules"}, required, [&](Value v) { read_rules(v); }},
         {{"angle_deg", "angle"}, required, [&](Value v) { system.angle = number(v); }},
         {{"num_iters", "iterations"},
          required,
          [&](Value v) { system.iterations = check(v, checked_iterations, number(v)); }},
         {{"stochastic"}, optional, [&](Value v) { expect_truth(v); }},
         {{"variants"},
          Need::newer,
          [&](Value v) { system.variants = check(v, checked_variants, number(v)); }},
         {{"turtle"}, optional, [&](Value v) { system.turtle = check(v, parse_turtle, text(v)); }},
         {{"draw"}, optional, [&](Value v) { system.draw = text(v); }},
         {{"move"}, optional, [&](Value v) { system.move = text(v); }},
         {{"plus"}, optional, [&](Value v) { system.plus = check(v, parse_side, text(v)); }},
         {{"heading"}, optional, [&](Value v) { system.heading = number(v); }},
         {{"step"}, optional, [&](Value v) { system.step = check(v, checked_step, number(v)); }},
         {{"style"}, optional, [&](Value v) { read_style(v); }}});
    return std::move(system_);
  }

 private:
  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const {
    throw InputError(document_->point_at(offset, cause));
  }

  void expect(Value value, Kind kind) const {
    if (value.kind == kind) return;
    fail(value.offset, fmt::format("{} must be {}, not {}", in_quotes(value.key), describe(kind),
                                   describe(value.kind)));
  }

  void expect_truth(Value value) const {
    const std::string quoted = ascii_lower(value.text);
    if (quoted != "true" && quoted != "false") expect(value, Kind::boolean);
  }

  const std::string& text(Value value) const {
    expect(value, Kind::string);
    return value.text;
  }

  double number(Value value) const {
    if (value.kind == Kind::string) {
      if (const auto in_string = parse_number(value.text)) return *in_string;
    }
    expect(value, Kind::number);
    return value.number;
  }

  /// Calls a function of settings.hpp, and gives its error the value's place.
  template <class Result, class Parameter, class Argument>
  Result check(Value value, Result (*convert)(Parameter), const Argument& argument) const {
    try {
      return convert(argument);
    } catch (const InputError& error) {
      fail(value.offset, fmt::format("{}: {}", in_quotes(value.key), error.what()));
    }
  }

  const std::string& word(const std::string& predecessor, Value value) {
    source_.add(predecessor, text(value), document_, value.offset + 1);
    return value.text;
  }

  void read_object(Value object, std::string_view what, const std::vector<Key>& keys) const {
    std::set<const Key*> seen;
    for (Value member : object.children) {
      const std::string name = ascii_lower(trim(member.key));
      const auto key = std::find_if(keys.begin(), keys.end(), [&](const Key& known) {
        return std::count(known.names.begin(), known.names.end(), name) > 0;
      });
      if (key == keys.end()) {
        warn_of_typo(member, keys);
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
      if (key.need == Need::required && !seen.contains(&key)) {
        fail(object.offset, fmt::format("{} is missing the key '{}'", what, key.names[0]));
      }
    }
  }

  void read_or_warn(Value member, const Key& key) const {
    try {
      key.read(member);
    } catch (const InputError& error) {
      if (warn_) warn_(std::string("a setting is left out: ") + error.what());
    }
  }

  // Other unknown keys pass in silence: people keep notes and old rules under them.
  void warn_of_typo(Value member, const std::vector<Key>& keys) const {
    std::vector<std::string> names;
    for (const Key& key : keys) names.insert(names.end(), key.names.begin(), key.names.end());
    const auto nearest = nearest_name(ascii_lower(member.key), names);
    if (!nearest || !warn_) return;
    warn_(document_->point_at(
        member.key_offset,
        fmt::format("the key {} is ignored; did you mean '{}'?", in_quotes(member.key), *nearest)));
  }

  void read_style(Value object) {
    expect(object, Kind::object);
    Style& style = system_.style;
    const Need optional = Need::optional;
    read_object(
        object, "the style",
        {{{"color", "colour"},
          optional,
          [&](Value v) { style.color = check(v, parse_color, text(v)); }},
         {{"background"},
          optional,
          [&](Value v) { style.background = check(v, parse_background, text(v)); }},
         {{"colors", "colours"},
          optional,
          [&](Value v) { style.colors = check(v, parse_colors, text(v)); }},
         {{"camera"}, optional, [&](Value v) { style.camera = check(v, parse_camera, text(v)); }},
         {{"lighting"},
          Need::newer,
          [&](Value v) { style.lighting = check(v, parse_lighting, text(v)); }},
         {{"perspective"},
          Need::newer,
          [&](Value v) { style.perspective = check(v, checked_perspective, number(v)); }},
         {{"palette"},
          Need::newer,
          [&](Value v) { style.holds_last_color = check(v, parse_palette, text(v)); }},
         {{"line_width"},
          optional,
          [&](Value v) { style.line_width = check(v, checked_line_width, number(v)); }},
         {{"shade"}, optional, [&](Value v) { style.shade = check(v, parse_shade, text(v)); }}});
  }

  void read_rules(Value rules) {
    expect(rules, Kind::object);
    std::set<std::string> seen;
    for (Value rule : rules.children) {
      const std::string what = "the rule for " + in_quotes(rule.key);
      const auto symbols = check(
          rule, +[](const std::string& key) { return split_symbols(key); }, rule.key);
      if (symbols.size() != 1) {
        fail(rule.key_offset, what + " must be for exactly one symbol, such as F or F_l");
      }
      if (!seen.insert(symbols[0].spelling).second) {
        fail(rule.key_offset, what + " is given twice; keep one, or list them as alternatives");
      }
      if (rule.kind == Kind::string) {
        system_.productions.push_back({rule.key, word(rule.key, rule)});
      } else if (rule.kind == Kind::array) {
        read_alternatives(rule, what);
      } else {
        fail(rule.offset, fmt::format("{} must be a string or a list of alternatives, not {}", what,
                                      describe(rule.kind)));
      }
    }
  }

  void read_alternatives(Value rule, const std::string& what) {
    double total = 0;
    for (Value alternative : rule.children) {
      if (alternative.kind != Kind::object) {
        fail(alternative.offset, what + R"( must list objects such as {"p": 0.5, "e": "FF"})");
      }
      Production production{rule.key};
      read_object(
          alternative, "an alternative of " + what,
          {{{"p"},
            Need::required,
            [&](Value v) {
              JsonValue named = v;
              named.key = rule.key;
              production.weight = check(named, checked_weight, number(v));
            }},
           {{"e"}, Need::required, [&](Value v) { production.successor = word(rule.key, v); }}});
      total += production.weight;
      system_.productions.push_back(std::move(production));
    }
    if (total == 0) fail(rule.offset, what + " needs an alternative with a weight above 0");
  }

  std::shared_ptr<const Document> document_;
  const WarningSink& warn_;
  System system_;
  SourceMap& source_;
};

}  // namespace

System read_json(const std::shared_ptr<const Document>& document, const WarningSink& warn) {
  return Reader(document, warn).read();
}

}  // namespace lsys
