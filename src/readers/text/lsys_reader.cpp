#include "readers/text/lsys_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "grammar/expression.hpp"
#include "grammar/keyword.hpp"
#include "readers/comments.hpp"
#include "readers/conditionals.hpp"
#include "readers/files_beside.hpp"
#include "readers/rule_list.hpp"
#include "readers/rule_syntax.hpp"
#include "readers/second_readings.hpp"
#include "readers/text/keys.hpp"
#include "readers/text/layouts.hpp"
#include "readers/text/markdown.hpp"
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

/// Whether a line such as "F = draw forward" explains a symbol.
bool is_a_legend(std::string_view line) {
  const std::size_t sign = line.find_first_of(":=", 1);
  return sign != std::string_view::npos && symbols_in(line.substr(0, sign)).size() == 1 &&
         is_a_phrase(line.substr(sign + 1)) &&
         line.find_first_of("[>", sign) == std::string_view::npos;
}

std::vector<std::string> all_keys() {
  std::vector<std::string> keys{"axiom", "decomposition", "define", "homomorphism"};
  for (const Setting& setting : all_settings()) keys.emplace_back(setting.name());
  std::ranges::sort(keys);
  return keys;
}

/// What there is to say of a line that is no setting and no rule.
struct Stray {
  explicit Stray(std::string_view line) {
    const std::string word = ascii_lower(first_word(line));
    const std::size_t sign = line.find_first_of(":=");
    const std::string_view head = trim(line.substr(0, sign));
    const std::string_view value =
        sign == std::string_view::npos ? "" : trim(line.substr(sign + 1));
    const bool is_one_key =
        split_list(head).size() <= (value.empty() ? 2 : 1) && word.size() < line.size() - 1;
    if (const auto nearest =
            word.size() > 2 && is_one_key ? nearest_name(word, all_keys()) : std::nullopt) {
      cause = fmt::format("{} is no setting; did you mean '{}'?", in_quotes(word), *nearest);
    } else if (head.find("){") != std::string_view::npos ||
               head.find(") {") != std::string_view::npos) {
      cause = "a condition goes after a colon, as in A(t) : t > 0 -> F";
    } else if (word == "seed") {
      cause = "a file holds no seed, so this is left out; give --seed";
      is_harmless = true;
    } else if (is_prose(head) || (symbols_in(head).size() == 1 && is_prose(value))) {
      is_harmless = true;
      cause = is_one_key && head.size() > 1 && !value.empty()
                  ? fmt::format("{} is no setting, so it is left out. The keys are {}",
                                in_quotes(head), fmt::join(all_keys(), ", "))
                  : "this line is no setting or rule, so it is left out";
    }
  }

  std::string cause = "expected a setting such as 'angle: 60', or a rule such as F -> F+F";
  bool is_harmless = false;  ///< Whether the system may be read without it.
};

class TextReader {
 public:
  explicit TextReader(const Reading& reading)
      : reading_(reading), system_(reading.new_system()), source_(edit_source(system_)) {
    source_.definitions = reading.document;
    source_.beside = reading.beside;
    system_.iterations = kUsualIterations;
    system_.turtle = alphabet_.turtle();
    system_.parametric = true;
  }

  System read() {
    const std::vector<Passage> lines = lines_of(text_);
    // It defines the constants too, so that any line can use them.
    reading_.document->locating(0, [&] { sort(lines); });
    find_axiom();
    // The other settings may name what is attached.
    std::stable_partition(settings_.begin(), settings_.end(),
                          [](const WrittenSetting& one) { return one.key == "attachment"; });
    for (const WrittenSetting& setting : settings_) read(setting);
    system_.turtle = reading_.presets.turtle.value_or(system_.turtle);
    RuleList list(system_, source_);
    for (const Passage rule : rules_)
      list.read(reading_.document, pieces_.without_trimmings(rule, is_list()));
    list.finish();
    follow_layout(system_, given_, reading_);
    if (!is_saved_) warn_of_second_readings(system_, given_, alphabet_, reading_);
    return std::move(system_);
  }

 private:
  std::string without_marks() {
    std::string text = reading_.document->text;
    if (is_saved_) return text;
    cells_ = split_table(text, reading_);
    remove_paste_marks(text, Alphabet(text, reading_.presets.turtle));
    return text;
  }

  bool is_list() const { return given_.contains("rules") && alphabet_.turtle() == Turtle::abop; }

  void sort(const std::vector<Passage>& lines) {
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
        std::ranges::any_of(lines, [](Passage line) { return directive_of(line).name == "endif"; });
    for (const Passage line : lines) {
      Directive directive = directive_of(line);
      const std::string_view rest = directive.rest.text;
      directive.rest.text =
          rest.substr(0, std::min({rest.find('#'), rest.find("/*"), rest.find("//")}));
      if (has_conditionals && (conditionals.read(directive) || !conditionals.is_active())) {
        blank_out(text_, line.offset, line.offset + line.text.size());
        continue;
      }
      const auto cell = std::ranges::find(cells_, line.offset, &Cell::begin);
      if (cell != cells_.end() && !cell->key.empty() && cell->key != "rules" &&
          !trim(line.text).empty()) {
        sort_setting({cell->key, trimmed(line), trimmed(line)});
        continue;
      }
      if (!cells_.empty()) continued_ = nullptr;
      const bool may_continue = continued_ != nullptr && trimmed(line).offset > line.offset;
      for (const Passage piece : pieces_.pieces_of(line, may_continue))
        sort_piece(piece, may_continue && continued_ != nullptr);
    }
    conditionals.finish();
  }

  void sort_piece(Passage line, bool may_continue) {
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
    } else if (is_a_constant(line.text)) {
      define(line);
    } else if (!is_module &&
               (looks_like_a_setting(line.text) ||
                (!is_saved_ && is_a_legend(line.text) && !alphabet_.has_module_in(line.text)))) {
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

  /// Whether it is such as "k = 0.5", for a name that stands only in parentheses.
  bool is_a_constant(std::string_view line) const {
    const std::string_view name = first_word(line);
    const std::string_view rest = trim(line.substr(name.size()));
    return !is_saved_ && rest.starts_with('=') && alphabet_.is_only_a_variable(name) &&
           (parse_number(rest.substr(1)) || rest.find_first_of("*/") != std::string_view::npos);
  }

  void continue_with(Passage line) {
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

  void define(Passage definition) {
    const std::string name(first_word(definition.text));
    const auto fail = [&](const std::string& cause) { throw TextFault(definition.offset, cause); };
    if (!is_name(name)) fail("expected a name and a value, as in 'define: R = 1.456'");
    if (system_.constants.size() + system_.functions.size() == kMostConstants)
      fail(fmt::format("more than {} constants", kMostConstants));
    if (!given_.emplace(" " + name, definition).second) fail(in_quotes(name) + " is defined twice");
    Passage value = trimmed(definition, name.size());
    if (definition.text.substr(name.size()).starts_with('(') &&
        value.text.find('=') != std::string_view::npos &&
        trimmed(value, value.text.find(')') + 1).text.starts_with('='))
      return system_.functions.push_back(read_function(definition, scope_of(system_)));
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
    const std::vector<Passage> strays = strays_;
    if (is_given || !rules_.empty())
      std::erase_if(strays_, [](Passage line) { return Stray(line.text).is_harmless; });
    const bool is_bare = !is_given && strays_.size() == 1 &&
                         !(rules_.empty() && settings_.empty()) && !is_prose(strays_[0].text) &&
                         strays_[0].text.find(':') == std::string_view::npos;
    if (is_bare) settings_.push_back({"axiom", strays_[0], strays_[0]});
    if (!is_bare && !strays_.empty()) {
      const auto named = std::ranges::find_if(
          strays_, [](Passage line) { return Stray(line.text).cause != Stray("?").cause; });
      const Passage worst = named != strays_.end() ? *named : strays_[0];
      refuse(worst.offset, Stray(worst.text).cause, strays);
    }
    if (!is_given && !is_bare && !reading_.presets.has_axiom) {
      const std::optional<std::size_t> comment =
          commented_setting(reading_.document->text, "axiom");
      refuse(comment.value_or(0),
             comment ? "there is no axiom, since this line is a comment"
                     : "there is no axiom; add a line such as 'axiom: F', or give --axiom",
             strays);
    }
    constexpr std::size_t kMostWarnings = 5;
    for (const Passage line : std::span(strays).first(std::min(strays.size(), kMostWarnings))) {
      if (const Stray stray(line.text); stray.is_harmless)
        reading_.remark(line.offset, stray.cause);
    }
  }

  /// It also shows what it has made of the text.
  [[noreturn]] void refuse(std::size_t offset, std::string_view cause,
                           const std::vector<Passage>& left) const {
    constexpr std::size_t kMostLines = 12;
    constexpr std::size_t kLongestLine = 100;
    std::string text = reading_.document->point_at(offset, cause);
    std::size_t lines = 0;
    const auto show = [&](std::string_view heading, std::string_view key, Passage value) {
      if (lines == 0) text += heading;
      if (++lines <= kMostLines)
        text += fmt::format("\n  {}{}{}", key, key.empty() ? "" : ": ",
                            printable(value.text.substr(0, kLongestLine)));
    };
    for (const auto& [key, line, value] : settings_) show("\nThis was understood:", key, value);
    for (const Passage rule : rules_) show("\nThis was understood:", "", without_label(rule));
    if (std::exchange(lines, 0) > 0) {
      for (const Passage line : left) show("\nThese lines were left:", "", line);
    }
    throw InputError(text);
  }

  void read(const WrittenSetting& setting) {
    const std::string key(setting.key == "premise" ? "axiom" : setting.key);
    Passage value = setting.value;
    if (setting.key == "premise") given_.emplace(setting.key, value);
    if (key == "axiom" || (!holds_symbols(key) && key != "name"))
      value = pieces_.without_trimmings(value, key != "axiom" || is_list());
    if (key != "axiom" || alphabet_.turtle() != Turtle::houdini) value = unquoted(value);
    const bool adds_up = key == "ignore" || key == "consider" ||
                         (find_setting(key) != nullptr && find_setting(key)->adds_up);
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
      reading_.document->locating(value.offset, [&] {
        read_setting(*known, value, system_);
        attach_files(reading_, system_);
      });
  }

  const Reading& reading_;
  bool is_saved_ = was_saved_by_lsys(reading_.document->text);
  std::vector<Cell> cells_;
  std::string text_ = without_marks();
  Alphabet alphabet_{text_, reading_.presets.turtle};
  PieceFinder pieces_{reading_, text_, alphabet_, is_saved_};
  System system_;
  SourceMap& source_;
  std::vector<WrittenSetting> settings_;
  std::vector<Passage> rules_;
  std::vector<Passage> strays_;
  Passage* continued_ = nullptr;  // What an indented line would add to.
  int open_parentheses_ = 0;      // In that word.
  GivenSettings given_;
};

}  // namespace

System read_text_system(const Reading& reading) { return TextReader(reading).read(); }

}  // namespace lsys
