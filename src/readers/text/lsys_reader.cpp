#include "readers/text/lsys_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "grammar/expression.hpp"
#include "grammar/keyword.hpp"
#include "readers/comments.hpp"
#include "readers/conditionals.hpp"
#include "readers/rule_list.hpp"
#include "readers/rule_syntax.hpp"
#include "readers/second_readings.hpp"
#include "readers/text/keys.hpp"
#include "readers/text/layouts.hpp"
#include "readers/text/paste_marks.hpp"
#include "readers/text/paste_pieces.hpp"
#include "readers/text/text_values.hpp"

namespace lsys {
namespace {

/// Whether a line is such as "speed = 3", which would get a misleading error if it were read as a
/// rule.
bool looks_like_a_setting(std::string_view line) {
  const std::size_t sign = line.find('=');
  return sign != std::string_view::npos && is_prose(first_word(line)) &&
         line.find_first_of("(<>:") > sign && parse_number(line.substr(sign + 1));
}

/// Whether a line is prose, such as a title or a sentence that explains the symbols.
bool is_a_sentence(std::string_view line) {
  const std::size_t sign = line.find_first_of(":=");
  const std::string_view head = line.substr(0, sign);
  const bool has_value = sign != std::string_view::npos && !trim(line.substr(sign + 1)).empty();
  const bool is_no_key =
      symbols_in(head).size() == 1 || (is_prose(head) && split_list(head).size() > 1);
  if (has_value) return is_no_key && is_prose(line.substr(sign + 1));
  const std::vector<std::string_view> words = split_list(head);
  const bool ends_in_value = words.size() == 2 && !is_prose(words[1]);
  return is_prose(head) && !ends_in_value;
}

std::string without_marks(const Reading& reading) {
  std::string text = reading.document->text;
  remove_paste_marks(text, Alphabet(text, reading.presets.turtle));
  return text;
}

class TextReader {
 public:
  explicit TextReader(const Reading& reading)
      : reading_(reading),
        text_(is_saved_ ? reading.document->text : without_marks(reading)),
        system_(reading.new_system()),
        source_(edit_source(system_)) {
    source_.definitions = reading.document;
    system_.iterations = kUsualIterations;
    system_.turtle = alphabet_.turtle();
    system_.parametric = true;
  }

  System read() {
    const std::vector<Excerpt> lines = lines_of(text_);
    // It defines the constants too, so that any line can use them.
    reading_.document->locating(0, [&] { sort(lines); });
    find_axiom();
    for (const WrittenSetting& setting : settings_) read(setting);
    system_.turtle = reading_.presets.turtle.value_or(system_.turtle);
    RuleList list(system_, source_);
    for (const Excerpt rule : rules_)
      list.read(reading_.document, pieces_.without_trimmings(rule, is_list()));
    list.finish();
    follow_layout(system_, given_, reading_);
    if (!is_saved_) warn_of_second_readings(system_, given_, alphabet_, reading_);
    return std::move(system_);
  }

 private:
  bool is_list() const { return given_.contains("rules") && alphabet_.turtle() == Turtle::abop; }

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
    // With no #endif, "#if" starts a comment like any other.
    const bool has_conditionals =
        std::ranges::any_of(lines, [](Excerpt line) { return directive_of(line).name == "endif"; });
    for (const Excerpt line : lines) {
      Directive directive = directive_of(line);
      const std::string_view rest = directive.rest.text;
      directive.rest.text =
          rest.substr(0, std::min({rest.find('#'), rest.find("/*"), rest.find("//")}));
      if (has_conditionals && (conditionals.read(directive) || !conditionals.is_active())) {
        blank_out(text_, line.offset, line.offset + line.text.size());
        continue;
      }
      const bool may_continue = continued_ != nullptr && trimmed(line).offset > line.offset;
      for (const Excerpt piece : pieces_.pieces_of(line, may_continue))
        sort_piece(piece, may_continue && continued_ != nullptr);
    }
    conditionals.finish();
  }

  void sort_piece(Excerpt line, bool may_continue) {
    const std::string_view word = first_word(line.text);
    const bool is_module = alphabet_.is_module(word) && (has_arrow(line.text) || may_continue);
    const bool is_in_parentheses = may_continue && open_parentheses_ > 0;
    open_parentheses_ =
        (is_in_parentheses ? open_parentheses_ : 0) + parentheses_opened_by(line.text);
    if (is_in_parentheses) return continue_with(line);
    if (is_heading(line.text)) {
      rules_.push_back(line);
      continued_ = nullptr;
    } else if (const WrittenSetting setting = setting_of(line);
               !setting.key.empty() && !is_module) {
      sort_setting(setting);
    } else if (looks_like_a_setting(line.text) && !is_module) {
      strays_.push_back(line);
    } else if (has_arrow(line.text) || split_rules(line, true)[0].offset > line.offset) {
      continued_ = &rules_.emplace_back(line);
    } else if (without_label(line).text.empty()) {
      continued_ = nullptr;  // Houdini's spare fields.
    } else if (may_continue && !trimmed(line, word.size()).text.starts_with(':')) {
      continue_with(line);
    } else {
      strays_.push_back(line);
      continued_ = nullptr;
    }
  }

  void continue_with(Excerpt line) {
    continued_->text = std::string_view(text_).substr(
        continued_->offset, line.offset + line.text.size() - continued_->offset);
  }

  void sort_setting(const WrittenSetting& setting) {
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

  /// Looks for the axiom on a line of its own with no key, as the book's captions give it.
  void find_axiom() {
    const bool is_given = std::ranges::any_of(settings_, [](const WrittenSetting& one) {
      return one.key == "axiom" || one.key == "premise";
    });
    if (is_given || !rules_.empty()) leave_out_sentences();
    const bool is_bare = !is_given && strays_.size() == 1 &&
                         !(rules_.empty() && settings_.empty()) && !is_prose(strays_[0].text) &&
                         strays_[0].text.find(':') == std::string_view::npos;
    if (is_bare) return settings_.push_back({"axiom", strays_[0], strays_[0]});
    if (!strays_.empty()) refuse(strays_[0]);
    if (!is_given && !reading_.presets.has_axiom)
      reading_.fail(0, "there is no axiom; add a line such as 'axiom: F', or give --axiom");
  }

  void leave_out_sentences() {
    constexpr int kMostWarnings = 5;
    int left_out = 0;
    std::erase_if(strays_, [&](Excerpt line) {
      if (!is_a_sentence(line.text)) return false;
      if (++left_out <= kMostWarnings)
        reading_.remark(line.offset, "this line is no setting or rule, so it is left out");
      return true;
    });
  }

  [[noreturn]] void refuse(Excerpt line) const {
    const std::string word = ascii_lower(first_word(line.text));
    std::vector<std::string> keys{"axiom", "decomposition", "define", "homomorphism"};
    for (const Setting& setting : all_settings()) keys.emplace_back(setting.name());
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

  void read(const WrittenSetting& setting) {
    const std::string key(setting.key == "premise" ? "axiom" : setting.key);
    Excerpt value = setting.value;
    if (key == "axiom" || (!holds_symbols(key) && key != "name"))
      value = pieces_.without_trimmings(value, key != "axiom" || is_list());
    if (key != "axiom" || alphabet_.turtle() != Turtle::houdini) value = unquoted(value);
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
    if (const Setting* const known = find_setting(key))
      reading_.document->locating(value.offset, [&] { read_setting(*known, value, system_); });
  }

  const Reading& reading_;
  bool is_saved_ = was_saved_by_lsys(reading_.document->text);
  std::string text_;
  Alphabet alphabet_{text_, reading_.presets.turtle};
  PieceFinder pieces_{reading_, text_, alphabet_, is_saved_};
  System system_;
  SourceMap& source_;
  std::vector<WrittenSetting> settings_;
  std::vector<Excerpt> rules_;
  std::vector<Excerpt> strays_;
  Excerpt* continued_ = nullptr;  // What an indented line would add to.
  int open_parentheses_ = 0;      // In that word.
  GivenSettings given_;
};

}  // namespace

System read_text_system(const Reading& reading) { return TextReader(reading).read(); }

}  // namespace lsys
