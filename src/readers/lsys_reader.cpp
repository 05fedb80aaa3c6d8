#include "readers/lsys_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <functional>
#include <map>
#include <set>

#include "grammar/color.hpp"
#include "grammar/expression.hpp"
#include "grammar/keyword.hpp"
#include "grammar/settings.hpp"
#include "grammar/text.hpp"
#include "readers/rule_syntax.hpp"

namespace lsys {
namespace {

constexpr std::uint32_t kDefaultIterations = 4;
constexpr std::size_t kMostConstants = 1000;

/// The letters, digits and underscores that `text` starts with.
std::string_view first_word(std::string_view text) {
  std::size_t end = 0;
  while (end < text.size()) {
    const auto [code, size, valid] = character_at(text, end);
    if (!is_letter(code) && code != '_' && !(code >= '0' && code <= '9')) break;
    end += size;
  }
  return text.substr(0, end);
}

/// What follows the first word, and a ':' or '=' after it.
Excerpt after_first_word(Excerpt line) {
  const Excerpt rest = trimmed(line, first_word(line.text).size());
  return rest.text.starts_with(':') || rest.text.starts_with('=') ? trimmed(rest, 1) : rest;
}

class TextReader {
 public:
  TextReader(std::shared_ptr<const Document> document,
             const std::map<std::string, double>& set_constants)
      : document_(std::move(document)), text_(document_->text), source_(edit_source(system_)) {
    source_.definitions = document_;
    source_.set_constants = set_constants;
  }

  System read() {
    system_.name = std::filesystem::path(document_->name).stem().string();
    system_.iterations = kDefaultIterations;
    system_.turtle = Turtle::abop;
    system_.parametric = true;
    for (const Excerpt line : lines_of(text_)) sort_line(without_comment(line));
    // Constants first, so that any line can use them.
    for (const Excerpt definition : definitions_) define(definition);
    for (const Excerpt line : settings_) read_setting(line);
    for (const Excerpt rule : rules_) add_rule(system_, source_, document_, rule);
    if (!seen_.contains("axiom")) fail(0, "there is no axiom; add a line such as 'axiom: F'");
    return std::move(system_);
  }

 private:
  using Setter = std::function<void(Excerpt)>;

  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const {
    throw InputError(document_->point_at(offset, cause));
  }

  /// Blanks the comment in the text itself, since a rule can span lines.
  Excerpt without_comment(Excerpt line) {
    Excerpt rest = trimmed(line);
    if (rest.text.starts_with('#')) {
      const std::string_view word = first_word(rest.text.substr(1));
      if (word == "define" || word == "ignore") rest = trimmed(rest, 1);
    }
    const std::string key = ascii_lower(first_word(rest.text));
    std::size_t comment = rest.text.find('#');
    if (key.starts_with("colo") ||
        key == "background") {  // Here "#abc" is a colour, and "# " a comment.
      comment = std::min(rest.text.find("# "), rest.text.find("#\t"));
    }
    if (key == "define") comment = std::min(comment, rest.text.find("/*"));
    if (comment != std::string_view::npos)
      std::fill_n(&text_[rest.offset + comment], rest.text.size() - comment, ' ');
    is_indented_ = rest.offset > line.offset;
    return trimmed(rest);
  }

  /// The book writes "ω:" for the axiom, and "n=5, δ=22.5°" on one line.
  std::string key_of(Excerpt line) const {
    std::string key = ascii_lower(first_word(line.text));
    const std::string_view rest = trimmed(line, first_word(line.text).size()).text;
    const std::string_view value = after_first_word(line).text;
    if (key == "ω" || key == "w")
      return rest.starts_with(':') && !has_arrow(line.text) ? "axiom" : "";
    if (key == "n" || key == "δ") {
      const bool is_number = !value.empty() && value[0] >= '0' && value[0] <= '9' &&
                             value.size() < rest.size() && first_word(line.text) != "N" &&
                             first_word(value).find_first_not_of("0123456789") == std::string::npos;
      return !is_number ? "" : key == "n" ? "iterations" : "angle";
    }
    static const std::map<std::string, std::string> synonyms{
        {"initial", "axiom"}, {"omega", "axiom"},          {"angle_deg", "angle"},
        {"delta", "angle"},   {"num_iters", "iterations"}, {"colour", "color"},
        {"colours", "colors"}};
    if (const auto found = synonyms.find(key); found != synonyms.end()) return found->second;
    return key == "define" || setters_.contains(key) ? key : "";
  }

  void sort_line(Excerpt line) {
    if (line.text.empty()) return;
    const std::string key = key_of(line);
    if (key == "define") {
      definitions_.push_back(after_first_word(line));
      continued_ = nullptr;
    } else if (!key.empty()) {
      sort_setting(line, key);
    } else if (has_arrow(line.text)) {
      const std::string_view label = first_word(line.text);
      const bool is_labelled = label.size() > 1 && label[0] == 'p' &&
                               parse_whole_number(label.substr(1)) &&
                               trimmed(line, label.size()).text.starts_with(':');
      continued_ = &rules_.emplace_back(is_labelled ? after_first_word(line) : line);
    } else if (is_indented_ && continued_ != nullptr &&
               !trimmed(line, first_word(line.text).size()).text.starts_with(':')) {
      continued_->text = std::string_view(text_).substr(
          continued_->offset, line.offset + line.text.size() - continued_->offset);
    } else {
      refuse(line);
    }
  }

  void sort_setting(Excerpt line, const std::string& key) {
    const std::size_t comma = line.text.find(',');
    if ((key == "iterations" || key == "angle") && comma != std::string_view::npos) {
      const Excerpt next = trimmed(line, comma + 1);
      if (const std::string next_key = key_of(next);
          next_key == "iterations" || next_key == "angle") {
        settings_.push_back(next);
        line = trimmed(line, 0, comma);
      }
    }
    settings_.push_back(line);
    continued_ = key == "axiom" ? &settings_.back() : nullptr;
  }

  [[noreturn]] void refuse(Excerpt line) const {
    const std::string word = ascii_lower(first_word(line.text));
    std::vector<std::string> keys{"define"};
    for (const auto& [key, setter] : setters_) keys.push_back(key);
    const auto nearest = word.size() > 2 ? nearest_name(word, keys) : std::nullopt;
    if (nearest)
      fail(line.offset,
           fmt::format("{} is no setting; did you mean '{}'?", in_quotes(word), *nearest));
    fail(line.offset, "expected a setting such as 'angle: 60', or a rule such as F -> F+F");
  }

  void define(Excerpt definition) {
    const std::string name(first_word(definition.text));
    if (!is_name(name))
      fail(definition.offset, "expected a name and a value, as in 'define: R = 1.456'");
    if (system_.constants.size() == kMostConstants)
      fail(definition.offset, fmt::format("more than {} constants", kMostConstants));
    if (!seen_.insert(" " + name).second)
      fail(definition.offset, in_quotes(name) + " is defined twice");
    document_->locating(definition.offset, [&] {
      const auto set = source_.set_constants.find(name);
      system_.constants.emplace_back(name, set != source_.set_constants.end()
                                               ? set->second
                                               : number(after_first_word(definition)));
    });
  }

  void read_setting(Excerpt line) {
    const std::string key = key_of(line);
    if (!seen_.insert(key).second && key != "ignore")
      fail(line.offset, fmt::format("'{}' is given twice; keep one", key));
    const Excerpt value = unquoted(after_first_word(line));
    document_->locating(value.offset, [&] { setters_.at(key)(value); });
  }

  double number(Excerpt value) const {
    value = unquoted(value);
    return evaluate_constant(value.text, value.offset, scope_of(system_));
  }

  template <std::size_t kCount>
  std::array<double, kCount> numbers(Excerpt value) const {
    const std::vector<std::string_view> fields = split_list(value.text);
    if (fields.size() != kCount) throw InputError(fmt::format("expected {} numbers", kCount));
    std::array<double, kCount> values{};
    for (std::size_t i = 0; i < kCount; ++i)
      values[i] = number({fields[i], value.offset + (fields[i].data() - value.text.data())});
    return values;
  }

  void set_word(std::string& field, Excerpt value) {
    field += value.text;
    source_.add("", field, document_, value.offset);
  }

  std::shared_ptr<const Document> document_;
  std::string text_;
  System system_;
  SourceMap& source_;
  std::vector<Excerpt> definitions_, settings_, rules_;
  Excerpt* continued_ = nullptr;  // What an indented line would add to.
  bool is_indented_ = false;
  std::set<std::string> seen_;
  const std::map<std::string, Setter> setters_{
      {"name", [this](Excerpt v) { system_.name = v.text; }},
      {"axiom", [this](Excerpt v) { set_word(system_.axiom, v); }},
      {"ignore", [this](Excerpt v) { set_word(system_.ignore, v); }},
      {"angle", [this](Excerpt v) { system_.angle = number(v); }},
      {"iterations", [this](Excerpt v) { system_.iterations = checked_iterations(number(v)); }},
      {"variants", [this](Excerpt v) { system_.variants = checked_variants(number(v)); }},
      {"turtle", [this](Excerpt v) { system_.turtle = parse_turtle(v.text); }},
      {"draw", [this](Excerpt v) { system_.draw = v.text; }},
      {"move", [this](Excerpt v) { system_.move = v.text; }},
      {"plus", [this](Excerpt v) { system_.plus = parse_side(v.text); }},
      {"heading", [this](Excerpt v) { system_.heading = number(v); }},
      {"step", [this](Excerpt v) { system_.step = checked_step(number(v)); }},
      {"stochastic", [](Excerpt /*value*/) {}},
      {"tropism", [this](Excerpt v) { system_.tropism = numbers<4>(v); }},
      {"color", [this](Excerpt v) { system_.style.color = parse_color(v.text); }},
      {"colors", [this](Excerpt v) { system_.style.colors = parse_colors(v.text); }},
      {"background", [this](Excerpt v) { system_.style.background = parse_background(v.text); }},
      {"line_width",
       [this](Excerpt v) { system_.style.line_width = checked_line_width(number(v)); }},
      {"shade", [this](Excerpt v) { system_.style.shade = parse_shade(v.text); }},
      {"lighting", [this](Excerpt v) { system_.style.lighting = parse_lighting(v.text); }},
      {"perspective",
       [this](Excerpt v) { system_.style.perspective = checked_perspective(number(v)); }},
      {"palette", [this](Excerpt v) { system_.style.holds_last_color = parse_palette(v.text); }},
      {"camera", [this](Excerpt v) { system_.style.camera = numbers<2>(v); }}};
};

}  // namespace

System read_text_system(const std::shared_ptr<const Document>& document,
                        const std::map<std::string, double>& set_constants) {
  return TextReader(document, set_constants).read();
}

}  // namespace lsys
