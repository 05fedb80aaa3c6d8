#include "readers/json/code_literals.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "grammar/expression.hpp"
#include "grammar/setting_table.hpp"
#include "readers/json/code_tokens.hpp"
#include "readers/json/json_values.hpp"

namespace lsys {
namespace {

using Kind = JsonValue::Kind;
using TokenKind = CodeToken::Kind;

bool is_among(const std::string& name, std::string_view names) {
  return find_member({.children = {{.key = name}}}, names) != nullptr;
}

bool names_setting(const std::string& name, std::string_view usual_name) {
  const Setting::Json& keys = find_setting(usual_name)->json;
  return is_among(name, keys.names) || is_among(name, keys.fallbacks);
}

/// Whether a variable or a function seems to hold rules, as `rules`, `rule2` and `addRule` do.
bool names_rules(const std::string& name) {
  const std::string stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
  return is_among(stem, "rules add_rule set_production") || is_among(stem, kOtherRulesKeys);
}

/// The symbol of a variable such as `rule_F` or `ruleF`. Empty for any other name.
std::string symbol_in_name(const std::string& name) {
  const std::size_t last = name.size() - 1;
  const bool is_set_off =
      name.size() > 4 && is_letter(name[last]) &&
      (name[last - 1] == '_' || (is_upper(name[last]) && is_lower(name[last - 1])));
  return is_set_off && names_rules(name.substr(0, last)) ? name.substr(last) : "";
}

bool holds_string(const JsonValue& value) {
  return value.kind == Kind::string || std::ranges::any_of(value.children, holds_string);
}

class LiteralFinder {
 public:
  explicit LiteralFinder(std::string_view text) : tokens_(code_tokens(text)) {
    while (peek().kind != TokenKind::end) {
      const CodeToken& name = next();
      if (name.is_mark("(") && !first_call) first_call = name.offset;
      if (name.is_mark("{") && peek(1).is_mark(":=")) has_record_ = true;
      if (name.kind != TokenKind::name && name.kind != TokenKind::string) continue;
      if (!peek().is_mark(":=[.(")) continue;
      const std::size_t after_name = at_;
      const bool is_method = name.text == "replace" && peek().is_mark("(");
      if (!(names_rules(name.text) && !is_method ? take_rules()
                                                 : take_named_rule(name) || take_setting(name)))
        at_ = after_name;
    }
  }

  JsonValue root{.kind = Kind::object};
  JsonValue rules{.kind = Kind::array, .key = "rules"};
  std::optional<std::size_t> first_call;
  std::optional<std::size_t> second_axiom;
  std::optional<std::size_t> computed_rule;
  std::optional<JsonValue> second_value;

 private:
  const CodeToken& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
  }
  const CodeToken& next() { return tokens_[at_ + 1 < tokens_.size() ? at_++ : at_]; }
  bool accept(std::string_view marks) { return peek().is_mark(marks) && (next(), true); }

  /// It passes over a type, as in `angle: float = 25`.
  bool accept_assignment() {
    const bool has_type = peek().is_mark(":") && peek(1).kind == TokenKind::name;
    if (has_type && peek(2).is_mark("=")) at_ += 2;
    return accept(":=") && !peek().is_mark("=");
  }

  bool take_named_rule(const CodeToken& name) {
    std::string symbol = symbol_in_name(name.text);
    if (symbol.empty() || !peek().is_mark(":=") || peek(1).kind != TokenKind::string) return false;
    const auto holds = [&](const CodeToken& one) {
      return one.kind == TokenKind::string && one.text.find(symbol) != std::string::npos;
    };
    if (std::ranges::none_of(tokens_, holds))
      symbol[0] = static_cast<char>(std::toupper(symbol[0]));
    next();
    const std::optional<JsonValue> value = read_string();
    if (value) set_rule(symbol, name.offset, *value);
    return value.has_value();
  }

  /// As in a dictionary, it replaces an earlier rule.
  void set_rule(const std::string& symbol, std::size_t offset, JsonValue successor) {
    std::erase_if(rules.children, [&](const JsonValue& rule) {
      return rule.children.size() == 1 && rule.children[0].key == symbol;
    });
    std::tie(successor.key, successor.key_offset) = std::pair(symbol, offset);
    add_rule({.kind = Kind::object, .offset = offset, .children = {std::move(successor)}});
  }

  bool take_setting(CodeToken name) {
    const bool is_setter = name.text.starts_with("set") && peek().is_mark("(");
    if (is_setter) name.text.erase(0, name.text.starts_with("set_") ? 4 : 3);
    const bool is_axiom =
        is_among(name.text, "axiom initial") || is_among(name.text, kOtherAxiomKeys);
    if (!is_axiom && !names_setting(name.text, "angle") && !names_setting(name.text, "iterations"))
      return false;
    std::optional<JsonValue> value =
        (is_setter ? accept("(") : accept_assignment()) ? read_value(0) : std::nullopt;
    if (!value || value->kind != (is_axiom ? Kind::string : Kind::number)) return false;
    if (is_axiom && value->text.empty()) return false;
    value->key = name.text;
    value->key_offset = name.offset;
    if (const JsonValue* const first = find_member(root, name.text)) {
      if (is_among(name.text, "axiom") && !second_axiom) second_axiom = name.offset;
      if (!second_axiom && !second_value && value->number != first->number) second_value = value;
      return true;
    }
    root.children.push_back(std::move(*value));
    return true;
  }

  /// Reads the rules that follow such a name: `= {...}`, `["F"] = "FF"`, `[0] = {...}`,
  /// `.push({...})` or `("F", "FF")`.
  bool take_rules() {
    const CodeToken* member = nullptr;
    if (peek().is_mark(".") || (peek().is_mark("[") && peek(2).is_mark("]"))) {
      member = &peek(1);
      at_ = std::min(at_ + (peek().is_mark(".") ? 2 : 3), tokens_.size() - 1);
    }
    const bool is_call = peek().is_mark("(");
    if (!is_call && !accept_assignment()) return false;
    const bool is_container = peek().is_mark("{[");
    const std::size_t start = at_;
    std::optional<JsonValue> value = read_value(0);
    if (!value && is_container && at_ > start + 1 && !computed_rule) computed_rule = peek().offset;
    if (!value || !holds_string(*value)) return false;
    if (second_axiom) return true;
    if (value->kind == Kind::string) {
      // The reader of text takes a plain `rule: "F -> FF"`.
      if (member == nullptr && !has_record_ && value->text.find('\n') == std::string::npos)
        return false;
      member != nullptr ? set_rule(member->text, member->offset, *value) : add_rule(*value);
    } else if (is_call && value->children.size() == 1) {
      add_rule(value->children[0]);
    } else if (is_call || member != nullptr || is_record(*value)) {
      add_rule(*value);
    } else {
      for (const JsonValue& rule : value->children) {
        add_rule(value->kind == Kind::array
                     ? rule
                     : JsonValue{.kind = Kind::object, .offset = rule.offset, .children = {rule}});
      }
    }
    return true;
  }

  /// Whether it is one rule, as `{from: "F", to: "FF"}` is, rather than a rule for each key.
  static bool is_record(const JsonValue& value) {
    if (value.kind != Kind::object || value.children.size() < 2) return false;
    const JsonValue& first = value.children[0];
    const bool is_upper_symbol = first.text.size() == 1 && is_upper(first.text[0]);
    return first.text.size() == 1 &&
           (first.key.size() > 3 || (first.key == "a" && is_upper_symbol));
  }

  void add_rule(JsonValue rule) { rules.children.push_back(std::move(rule)); }

  std::optional<JsonValue> read_value(int depth) {
    constexpr int kDeepest = 16;
    if (depth > kDeepest) return std::nullopt;
    if (peek().kind == TokenKind::string) return read_string();
    if (peek().text == "new") next();
    const bool is_constructor = peek().kind == TokenKind::name && peek(1).is_mark("(") &&
                                (peek().text == "dict" || is_upper(peek().text[0]));
    if (is_constructor) next();
    const bool is_tuple = peek().is_mark("(") && peek(1).kind != TokenKind::number;
    return peek().is_mark("{[") || is_tuple ? read_container(depth) : read_number();
  }

  std::optional<JsonValue> read_string() {
    JsonValue value{.kind = Kind::string, .offset = peek().offset, .text = next().text};
    while (peek().is_mark("+") && peek(1).kind == TokenKind::string) {
      next();
      value.text += next().text;
    }
    return peek().is_mark("+*.%") ? std::nullopt : std::optional(value);
  }

  std::optional<JsonValue> read_container(int depth) {
    JsonValue all{.kind = Kind::array, .offset = next().offset};
    while (!accept("}])")) {
      const CodeToken* key = nullptr;
      if (peek().kind != TokenKind::mark && peek(1).is_mark(":=")) {
        key = &next();
        next();
        all.kind = Kind::object;
      }
      std::optional<JsonValue> item = read_value(depth + 1);
      if (!item || !(accept(",") || peek().is_mark("}])"))) return std::nullopt;
      if (key != nullptr) std::tie(item->key, item->key_offset) = std::pair(key->text, key->offset);
      all.children.push_back(std::move(*item));
    }
    return all;
  }

  /// Arithmetic on numbers. With pi it is in radians, and gives degrees, as `radians(25)` does.
  std::optional<JsonValue> read_number() {
    constexpr std::size_t kLongest = 100;
    const std::size_t offset = peek().offset;
    std::string expression;
    for (int open = 0; peek().kind != TokenKind::end && expression.size() < kLongest;) {
      if ((peek().starts_line && !expression.empty()) || peek().is_mark(",;]}")) break;
      if ((open += peek().is_mark("(") ? 1 : peek().is_mark(")") ? -1 : 0) < 0) break;
      const CodeToken& token = next();
      if (token.kind == TokenKind::name && accept(".")) continue;  // As in `Math.PI`.
      if (!is_among(token.text, "radians deg2rad")) expression += ascii_lower(token.text) + ' ';
    }
    try {
      double number = evaluate_constant(expression, 0, scope_of({}));
      if (expression.find("pi") != std::string::npos)
        number = std::round(number * 180 / std::numbers::pi * 1e10) / 1e10;
      return JsonValue{.kind = Kind::number, .offset = offset, .number = number};
    } catch (const TextFault&) {
      return std::nullopt;
    }
  }

  std::vector<CodeToken> tokens_;
  std::size_t at_ = 0;
  bool has_record_ = false;  // Whether something such as `{axiom: ` has come.
};

}  // namespace

bool holds_literal_rules(std::string_view text) {
  const auto holds = [lower = ascii_lower(text)](std::string_view part) {
    return lower.find(part) != std::string::npos;
  };
  const bool may_name_rules = holds("rule") || holds("production") || holds("replace");
  if (!may_name_rules || text.find_first_of("\"'`") == std::string_view::npos) return false;
  const LiteralFinder found(text);
  return !found.rules.children.empty() || found.computed_rule;
}

JsonValue find_literals(const Reading& reading) {
  LiteralFinder found(reading.document->text);
  if (found.computed_rule)
    reading.fail(*found.computed_rule, "code is not run, so each rule must be a plain string");
  if (found.second_axiom)
    reading.remark(*found.second_axiom, "this starts another system, which is left out");
  if (const std::optional<JsonValue>& again = found.second_value)
    reading.remark(
        again->key_offset,
        in_quotes(again->key) + " is given again. Code is not run, so the first value counts");
  if (found.first_call) {
    reading.remark(*found.first_call,
                   "code is not run. Only the axiom, the rules, the angle and the iterations are "
                   "read, where they are literals");
  }
  const auto is_angle = [](const JsonValue& one) { return names_setting(one.key, "angle"); };
  if (!reading.presets.has_angle && std::ranges::none_of(found.root.children, is_angle))
    reading.remark(0, "this code gives no angle, so it is 90; --angle sets another");
  found.root.children.push_back(std::move(found.rules));
  return std::move(found.root);
}

}  // namespace lsys
