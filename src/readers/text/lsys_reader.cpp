#include "readers/text/lsys_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "grammar/expression.hpp"
#include "grammar/keyword.hpp"
#include "grammar/settings.hpp"
#include "readers/comments.hpp"
#include "readers/conditionals.hpp"
#include "readers/rule_list.hpp"
#include "readers/rule_syntax.hpp"
#include "readers/text/keys.hpp"
#include "readers/text/layouts.hpp"
#include "readers/text/line_comments.hpp"
#include "readers/text/setters.hpp"

namespace lsys {
namespace {

constexpr std::uint32_t kDefaultIterations = 4;

/// Such as "speed = 3", which as a rule would get a misleading error.
bool looks_like_a_setting(std::string_view line) {
  const std::size_t sign = line.find('=');
  return sign != std::string_view::npos && is_prose(first_word(line)) &&
         line.find_first_of("(<>:") > sign && parse_number(line.substr(sign + 1));
}

/// The book's captions start as in "a n=5, δ=25.7°".
Excerpt without_figure_letter(Excerpt line) {
  const bool has_letter =
      is_lower(static_cast<unsigned char>(line.text[0])) && line.text.substr(1).starts_with(" n");
  return has_letter && setting_of(trimmed(line, 2)).key == "iterations" ? trimmed(line, 2) : line;
}

/// Wikipedia has remarks in braces, and a list may have a comma at the end of each line.
Excerpt without_trimmings(Excerpt word) {
  const std::size_t brace = word.text.rfind(" {");
  if (brace != std::string_view::npos && word.text.ends_with('}') &&
      is_prose(word.text.substr(brace)))
    return trimmed(word, 0, brace);
  return word.text.ends_with(',') || word.text.ends_with(';')
             ? trimmed(word, 0, word.text.size() - 1)
             : word;
}

class TextReader {
 public:
  explicit TextReader(const Reading& reading)
      : reading_(reading),
        text_(reading.document->text),
        system_(reading.new_system()),
        source_(edit_source(system_)) {
    source_.definitions = reading.document;
    system_.iterations = kDefaultIterations;
    system_.turtle = Turtle::abop;
    system_.parametric = true;
  }

  System read() {
    const std::vector<Excerpt> lines = lines_of(text_);
    glance_at(lines);
    // It defines the constants too, so that any line can use them.
    reading_.document->locating(0, [&] { sort(lines); });
    find_axiom();
    for (const Setting& setting : settings_) read_setting(setting);
    system_.turtle = reading_.presets.turtle.value_or(system_.turtle);
    RuleList list(system_, source_);
    const bool is_list = given_.contains("rules") && system_.turtle == Turtle::abop;
    for (const Excerpt rule : rules_)
      list.read(reading_.document, is_list ? without_trimmings(rule) : rule);
    list.finish();
    follow_layout(system_, given_, reading_);
    return std::move(system_);
  }

 private:
  /// For what bears on how every line is read.
  void glance_at(const std::vector<Excerpt>& lines) {
    for (const Excerpt line : lines) {
      has_conditionals_ |= directive_of(line).name == "endif";
      const auto [key, whole, value] = setting_of(trimmed(line));
      const std::string name = ascii_lower(first_word(value.text));
      if (key == "premise" || (key == "turtle" && name == "houdini"))
        system_.turtle = Turtle::houdini;
      if (key == "length_factor" || (key == "turtle" && name == "bourke"))
        system_.turtle = Turtle::bourke;
      if (key == "turtle" && name == "cpfg") system_.turtle = Turtle::cpfg;
      if (key != "module") continue;
      for (const std::string_view module : split_list(value.text)) modules_.emplace(module);
    }
  }

  void sort(const std::vector<Excerpt>& lines) {
    const auto value_of = [this](std::string_view name) {
      return std::ranges::find(system_.constants, name, &std::pair<std::string, double>::first);
    };
    const auto is_defined = [&](std::string_view name) {
      return value_of(name) != system_.constants.end();
    };
    Conditionals conditionals(
        {is_defined, [&](std::string_view text) {
           return replace_names(text, [&](std::string_view name, std::string_view& /*rest*/) {
             return is_defined(name) ? fmt::format("({})", value_of(name)->second)
                                     : std::string(name);
           });
         }});
    LineComments comments(reading_, text_, reading_.presets.turtle.value_or(system_.turtle));
    for (const Excerpt line : lines) {
      Directive directive = directive_of(line);
      const std::string_view rest = directive.rest.text;
      directive.rest.text =
          rest.substr(0, std::min({rest.find('#'), rest.find("/*"), rest.find("//")}));
      // With no #endif, "#if" starts a comment like any other.
      if (has_conditionals_ && (conditionals.read(directive) || !conditionals.is_active())) {
        blank_out(text_, line.offset, line.offset + line.text.size());
        continue;
      }
      const bool may_continue = continued_ != nullptr && trimmed(line).offset > line.offset;
      sort_line(comments.strip(line, may_continue), may_continue);
    }
    conditionals.finish();
  }

  void sort_line(Excerpt line, bool may_continue) {
    if (line.text.empty()) return;
    line = without_figure_letter(line);
    const std::string_view word = first_word(line.text);
    const bool is_module = modules_.contains(word) && (has_arrow(line.text) || may_continue);
    if (is_heading(line.text)) {
      rules_.push_back(line);
      continued_ = nullptr;
    } else if (const Setting first = setting_of(line); !first.key.empty() && !is_module) {
      for (const Setting& setting : split_settings(first)) sort_setting(setting);
    } else if (looks_like_a_setting(line.text) && !is_module) {
      strays_.push_back(line);
    } else if (has_arrow(line.text) || split_rules(line, true)[0].offset > line.offset) {
      continued_ = &rules_.emplace_back(line);
    } else if (without_label(line).text.empty()) {
      continued_ = nullptr;  // Houdini's spare fields.
    } else if (may_continue && !trimmed(line, word.size()).text.starts_with(':')) {
      continued_->text = std::string_view(text_).substr(
          continued_->offset, line.offset + line.text.size() - continued_->offset);
    } else {
      strays_.push_back(line);
      continued_ = nullptr;
    }
  }

  void sort_setting(const Setting& setting) {
    const auto& [key, line, value] = setting;
    continued_ = nullptr;
    if (key == "define") return define(value);
    if (key == "rules") {
      given_.emplace(key, value);
      if (!value.text.empty()) continued_ = &rules_.emplace_back(value);
      return;
    }
    settings_.push_back(setting);
    if (key == "axiom" || key == "premise") continued_ = &settings_.back().value;
  }

  void define(Excerpt definition) {
    const std::string name(first_word(definition.text));
    const auto fail = [&](const std::string& cause) { throw TextFault(definition.offset, cause); };
    if (!is_name(name)) fail("expected a name and a value, as in 'define: R = 1.456'");
    if (system_.constants.size() == kMostConstants)
      fail(fmt::format("more than {} constants", kMostConstants));
    if (!given_.emplace(" " + name, definition).second) fail(in_quotes(name) + " is defined twice");
    Excerpt value = trimmed(definition, name.size());
    if (value.text.starts_with(':') || value.text.starts_with('=')) value = trimmed(value, 1);
    const auto set = reading_.presets.constants.find(name);
    system_.constants.emplace_back(
        name, set != reading_.presets.constants.end() ? set->second : number_of(system_, value));
  }

  /// The book's captions give it on a line of its own, with no key.
  void find_axiom() {
    const bool is_given = std::ranges::any_of(
        settings_, [](const Setting& one) { return one.key == "axiom" || one.key == "premise"; });
    const bool is_bare = !is_given && strays_.size() == 1 &&
                         !(rules_.empty() && settings_.empty()) && !is_prose(strays_[0].text) &&
                         strays_[0].text.find(':') == std::string_view::npos;
    if (is_bare) return settings_.push_back({"axiom", strays_[0], strays_[0]});
    if (!strays_.empty()) refuse(strays_[0]);
    if (!is_given) reading_.fail(0, "there is no axiom; add a line such as 'axiom: F'");
  }

  [[noreturn]] void refuse(Excerpt line) const {
    const std::string word = ascii_lower(first_word(line.text));
    std::vector<std::string> keys{"axiom",  "consider",     "decomposition",
                                  "define", "homomorphism", "ignore"};
    for (const auto& [key, setter] : setters()) keys.emplace_back(key);
    std::ranges::sort(keys);
    if (const auto nearest = word.size() > 2 ? nearest_name(word, keys) : std::nullopt)
      reading_.fail(line.offset,
                    fmt::format("{} is no setting; did you mean '{}'?", in_quotes(word), *nearest));
    const std::string_view key = trim(line.text.substr(0, line.text.find_first_of(":=")));
    if (key.size() > 1 && key.size() < line.text.size())
      reading_.fail(line.offset, fmt::format("{} is no setting. The keys are {}", in_quotes(key),
                                             fmt::join(keys, ", ")));
    reading_.fail(line.offset,
                  "expected a setting such as 'angle: 60', or a rule such as F -> F+F");
  }

  void read_setting(const Setting& setting) {
    const std::string key(setting.key == "premise" ? "axiom" : setting.key);
    const bool keeps_quotes =
        key == "axiom" && reading_.presets.turtle.value_or(system_.turtle) == Turtle::houdini;
    Excerpt value = keeps_quotes ? setting.value : unquoted(setting.value);
    if (key == "axiom" && given_.contains("rules") && system_.turtle == Turtle::abop)
      value = without_trimmings(value);
    const bool adds_up = key == "ignore" || key == "consider" || key == "module";
    if (!given_.emplace(key, value).second && !adds_up)
      reading_.fail(setting.line.offset, fmt::format("'{}' is given twice; keep one", key));
    if (key == "consider" && !system_.consider) system_.consider.emplace();
    std::string* const word = key == "axiom"                          ? &system_.axiom
                              : key == "ignore"                       ? &system_.ignore
                              : key == "consider" && system_.consider ? &*system_.consider
                                                                      : nullptr;
    if (word != nullptr)
      return source_.add("", *word += value.text, reading_.document, value.offset);
    if (const auto setter = setters().find(key); setter != setters().end())
      reading_.document->locating(value.offset, [&] { setter->second(system_, value); });
  }

  const Reading& reading_;
  std::string text_;
  System system_;
  SourceMap& source_;
  std::set<std::string, std::less<>> modules_;
  bool has_conditionals_ = false;
  std::vector<Setting> settings_;
  std::vector<Excerpt> rules_;
  std::vector<Excerpt> strays_;
  Excerpt* continued_ = nullptr;  // What an indented line would add to.
  GivenSettings given_;
};

}  // namespace

System read_text_system(const Reading& reading) { return TextReader(reading).read(); }

}  // namespace lsys
