#include "readers/json/json_rules.hpp"

#include <algorithm>
#include <set>
#include <span>

#include "grammar/expression.hpp"
#include "grammar/limits.hpp"
#include "grammar/symbols.hpp"
#include "readers/rule_list.hpp"
#include "readers/rule_syntax.hpp"

namespace lsys {
namespace {

constexpr std::string_view kPredecessorKeys =
    "from predecessor pred symbol lhs input match variable char key a";
constexpr std::string_view kSuccessorKeys =
    "e to successor successors succ rhs replacement replace output production rule result value "
    "val b";
constexpr std::string_view kWeightKeys = "p probability prob weight odds chance";

class JsonRules {
 public:
  using Kind = JsonValue::Kind;

  JsonRules(const JsonValues& values, System& system, SourceMap& source)
      : values_(values), system_(system), source_(source) {}

  void read_object(const JsonValue& rules) {
    std::set<std::string> seen;
    for (const JsonValue& rule : rules.children) {
      const Production head = read_head(rule.key, rule.key_offset);
      std::string key = rule.key;
      std::erase(key, ' ');
      if (!seen.insert(key).second)
        fail(rule.key_offset,
             name_of(head) + " is given twice; keep one, or list them as alternatives");
      read_successors(head, rule);
    }
  }

  void read_list(const JsonValue& rules) {
    RuleList list(system_, source_);
    for (const JsonValue& rule : rules.children) {
      if (rule.kind == Kind::string) {
        for (const auto& [text, offset] : lines_of(rule.text)) {
          if (trim(text).empty()) continue;
          note_parameters(text.substr(0, text.find_first_of("-=")));
          list.read(values_.reading.document, trimmed({text, rule.offset + 1 + offset}));
        }
      } else if (rule.kind == Kind::array && rule.children.size() >= 2) {
        const JsonValue* const weight = rule.children.size() > 2 ? &rule.children[2] : nullptr;
        add(read_head(values_.text(rule.children[0]), rule.offset), rule.children[1], weight);
      } else if (const JsonValue* const from = find_member(rule, kPredecessorKeys);
                 from != nullptr &&
                 (rule.children.size() > 1 && find_member(rule, kSuccessorKeys) != nullptr)) {
        read_successors(read_head(values_.text(*from), from->offset), rule);
      } else if (rule.kind == Kind::object && rule.children.size() == 1) {
        read_object(rule);
      } else {
        fail(rule.offset,
             R"(a rule in a list is such as "F -> FF", ["F", "FF"] or {"from": "F", "to": "FF"})");
      }
    }
  }

 private:
  [[noreturn]] void fail(std::size_t offset, const std::string& cause) const {
    values_.reading.fail(offset, cause);
  }

  static std::string name_of(const Production& head) {
    return "the rule for " + in_quotes(head.predecessor);
  }

  void note_parameters(std::string_view head) {
    system_.parametric |=
        head.find('(', 1) != std::string_view::npos && head.find(')') != std::string_view::npos;
  }

  Production read_head(const std::string& text, std::size_t offset) {
    std::size_t symbols = 0;
    values_.reading.document->locating(offset, [&] {
      try {
        symbols = split_symbols(text).size();
      } catch (const TextFault& fault) {
        throw InputError(fault.what());
      }
    });
    if (symbols == 1) return {text};
    if (text.find_first_of("<>(:") == std::string::npos) {
      fail(offset, name_of({text}) + " must be for exactly one symbol, such as F or F_l" +
                       (is_name(text) ? ". A .lsys file can declare a longer name, by 'module: " +
                                            printable(text) + "'"
                                      : ""));
    }
    note_parameters(text);
    Production head =
        read_rule(system_, source_, values_.reading.document, {text + " →", offset + 1});
    head.weighted = true;
    return head;
  }

  void add(Production rule, const JsonValue& successor, const JsonValue* weight) {
    rule.successor = values_.text(successor);
    source_.add(rule.predecessor, rule.successor, values_.reading.document, successor.offset + 1);
    if (weight != nullptr) {
      JsonValue named = *weight;
      named.key = rule.predecessor;
      const double number = values_.number(*weight);
      values_.locating(named, [&] { rule.weight = checked_weight(number); });
    }
    system_.productions.push_back(std::move(rule));
  }

  void read_successors(const Production& head, const JsonValue& value) {
    if (value.kind == Kind::string) return add(head, value, nullptr);
    if (value.kind == Kind::object) return read_alternative(head, value);
    if (value.kind != Kind::array) {
      fail(value.offset, fmt::format("{} must be a string or a list of alternatives, not {}",
                                     name_of(head), describe(value.kind)));
    }
    const std::size_t first = system_.productions.size();
    for (const JsonValue& alternative : value.children) read_alternative(head, alternative);
    const auto added = std::span(system_.productions).subspan(first);
    const auto is_plain = [](const JsonValue& one) { return one.kind == Kind::string; };
    if (std::ranges::all_of(value.children, is_plain)) {
      for (Production& rule : added) rule.weight = 1 / static_cast<double>(added.size());
    }
    if (std::ranges::none_of(added, [](const Production& rule) { return rule.weight > 0; }))
      fail(value.offset, name_of(head) + " needs an alternative with a weight above 0");
  }

  void read_alternative(const Production& head, const JsonValue& value) {
    if (value.kind == Kind::string) return add(head, value, nullptr);
    if (value.kind == Kind::array && value.children.size() == 2) {
      const std::size_t word = value.children[0].kind == Kind::string ? 0 : 1;
      return add(head, value.children[word], &value.children[1 - word]);
    }
    if (value.kind != Kind::object)
      fail(value.offset, name_of(head) + R"( must list objects such as {"p": 0.5, "e": "FF"})");
    const JsonValue* const successor = find_member(value, kSuccessorKeys);
    const auto is_weight = [](const JsonValue& one) { return one.kind == Kind::number; };
    if (successor == nullptr && value.children.size() > 1 &&
        std::ranges::all_of(value.children, is_weight)) {
      for (const JsonValue& weight : value.children)
        add(head, {.kind = Kind::string, .offset = weight.key_offset, .text = weight.key}, &weight);
      return;
    }
    if (successor == nullptr) {
      fail(value.offset,
           fmt::format("an alternative of {} is missing the key 'e'. Any of these will do: {}",
                       name_of(head), kSuccessorKeys));
    }
    if (successor->kind == Kind::array) return read_successors(head, *successor);
    add(head, *successor, find_member(value, kWeightKeys));
  }

  const JsonValues& values_;
  System& system_;
  SourceMap& source_;
};

}  // namespace

void read_json_rules(const JsonValues& values, const JsonValue& rules, System& system,
                     SourceMap& source) {
  if (rules.kind == JsonValue::Kind::array)
    return JsonRules(values, system, source).read_list(rules);
  if (rules.kind == JsonValue::Kind::string)
    return JsonRules(values, system, source).read_list({.children = {rules}});
  values.expect(rules, JsonValue::Kind::object);
  JsonRules(values, system, source).read_object(rules);
}

}  // namespace lsys
