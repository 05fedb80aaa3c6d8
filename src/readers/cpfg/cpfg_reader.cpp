#include "readers/cpfg/cpfg_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "grammar/expression.hpp"
#include "grammar/setting_table.hpp"
#include "grammar/shapes/shape_library.hpp"
#include "readers/comments.hpp"
#include "readers/cpfg/preprocessor.hpp"
#include "readers/cpfg/refusals.hpp"
#include "readers/cpfg/view_file.hpp"
#include "readers/rule_list.hpp"

namespace lsys {
namespace {

using DocumentPointer = std::shared_ptr<const Document>;

/// The keyword that a line starts with. Empty for a rule or a heading.
std::string keyword_of(std::string_view line) {
  constexpr std::array kKeywords{
      "lsystem", "endlsystem", "derivation length", "axiom", "ignore", "consider",     "seed",
      "start",   "starteach",  "endeach",           "end",   "define", "ring l-system"};
  const std::string word =
      ascii_lower(trim(line.substr(0, std::min<std::size_t>(line.find(':'), 40))));
  return std::ranges::count(kKeywords, word) > 0 ? word : "";
}

bool has_long_arrow(std::string_view text) { return text.find("-->") != std::string_view::npos; }

/// A statement goes on while a brace or a rule's head is open, and over indented lines that start
/// no other.
std::vector<Passage> statements_of(std::string_view text) {
  std::vector<Passage> statements;
  bool awaits_arrow = false;
  bool takes_more = false;
  std::ptrdiff_t braces = 0;
  for (const Passage whole : lines_of(text)) {
    const Passage line = trimmed(whole);
    if (line.text.empty()) continue;
    const std::string keyword = keyword_of(line.text);
    const bool is_rule = keyword.empty() && !is_heading(line.text);
    const bool goes_on =
        is_rule && (braces > 0 || awaits_arrow ||
                    (takes_more && line.offset > whole.offset && !has_long_arrow(line.text)) ||
                    (!takes_more && !statements.empty() && line.text.starts_with('{')));
    if (goes_on) {
      Passage& last = statements.back();
      last.text = text.substr(last.offset, line.offset + line.text.size() - last.offset);
    } else {
      statements.push_back(line);
      takes_more = is_rule || keyword == "axiom";
      awaits_arrow = is_rule;
      braces = 0;
    }
    awaits_arrow &= !has_long_arrow(line.text);
    if (!takes_more)
      braces += std::ranges::count(line.text, '{') - std::ranges::count(line.text, '}');
  }
  return statements;
}

/// Blanks calls of printf, and the parameters of labels: neither has a say in the word or the
/// lines.
std::string without_strings(std::string_view statement) {
  std::string text(statement);
  for (std::size_t quote = 0; (quote = text.find("(\"", quote)) != std::string::npos; ++quote) {
    std::size_t end = quote + 1;
    for (int depth = 1; depth > 0 && end < text.size(); ++end) {
      if (text[end] == '"') end = std::min(text.find('"', end + 1), text.size() - 1);
      depth += text[end] == '(' ? 1 : text[end] == ')' ? -1 : 0;
    }
    constexpr std::string_view kPrint = "printf";
    blank_out(
        text,
        std::string_view(text).substr(0, quote).ends_with(kPrint) ? quote - kPrint.size() : quote,
        end);
  }
  return text;
}

/// In cpfg's words `@o` is two symbols, so a rule for `o` rewrites it too.
void add_rules_for_commands(System& system) {
  std::string words = system.axiom;
  for (const Production& rule : system.productions) words += rule.successor;
  for (std::size_t i = 0, written = system.productions.size(); i < written; ++i) {
    Production rule = system.productions[i];
    const std::string letter = rule.predecessor.substr(0, 1);
    if (!is_one_of(letter[0], U"Ooc") || !rule.successor.starts_with(letter) ||
        !rule.left.empty() || words.find('@' + letter) == std::string::npos)
      continue;
    rule.predecessor.insert(0, "@");
    rule.successor.insert(0, "@");
    system.productions.push_back(std::move(rule));
  }
}

class ModelReader {
 public:
  explicit ModelReader(const Reading& reading)
      : reading_(reading), system_(reading.new_system()), source_(edit_source(system_)) {
    source_.definitions = reading.document;
    source_.beside = reading.beside;
    system_.turtle = Turtle::cpfg;
    system_.parametric = true;
    system_.precedence = Precedence::order;
  }

  System read() {
    std::vector<std::string> macros;
    try {
      macros = read_view(reading_, system_);
    } catch (const InputError&) {
      fault_of_view_ = std::current_exception();  // It waits, since a model that cannot run at all
                                                  // is worse news.
    }
    Preprocessed model = preprocess(reading_, macros);
    system_.constants = std::move(model.numbers);

    for (const DocumentPointer& piece : model.pieces) {
      for (const Passage written : statements_of(piece->text)) {
        const std::string text = without_strings(written.text);
        read_statement(piece, trimmed({text, written.offset}));
      }
    }
    if (!has_axiom_) reading_.fail(0, "there is no axiom; add a line such as 'Axiom: F'");
    Names assigned;
    for (const Written& one : rules_) collect_assigned(one.rule, assigned);
    for (const Written& one : rules_)
      one.document->locating(one.offset, [&] { refuse_shared_variables(one.rule, assigned); });
    if (fault_of_view_) std::rethrow_exception(fault_of_view_);
    list_.finish();
    add_rules_for_commands(system_);
    std::erase_if(system_.pulls, [&](const Pull& pull) {
      return pull.kind == Pull::Kind::old && pull.elasticity == 0 &&
             !mentions(system_, pull.step != 0 ? "_" : "_(");
    });
    return std::move(system_);
  }

 private:
  struct Written {
    Production rule;
    DocumentPointer document;
    std::size_t offset;
  };

  void read_statement(const DocumentPointer& document, Passage statement) {
    const std::string keyword = keyword_of(statement.text);
    if (has_ended_ && keyword != "lsystem") return;
    if (keyword != "ignore" && keyword != "consider")
      document->locating(statement.offset, [&] {
        refuse_serial_constructs(statement, fault_of_view_ || !system_.functions.empty());
      });
    if (!keyword.empty()) {
      const Passage value =
          trimmed(statement, std::min(statement.text.find(':'), statement.text.size() - 1) + 1);
      return document->locating(statement.offset,
                                [&] { read_setting(document, keyword, statement, value); });
    }
    if (!is_heading(statement.text) && !has_long_arrow(statement.text))
      throw InputError(document->point_at(statement.offset, "expected a rule such as A --> F[+A]"));
    if (const Production* const rule = list_.read(document, statement))
      rules_.push_back({*rule, document, statement.offset});
  }

  void read_setting(const DocumentPointer& document, const std::string& keyword, Passage statement,
                    Passage value) {
    const std::string name = in_quotes(statement.text.substr(0, keyword.size()));
    const auto refuse = [&](std::string_view kind) {
      throw InputError(fmt::format("{} is for {}, which lsys cannot run in parallel", name, kind));
    };
    const bool is_idle = value.text.find_first_not_of("{}; \t\r\n") == std::string_view::npos;
    if (keyword == "lsystem" && std::exchange(has_begun_, true)) refuse("a sub-L-system here");
    if (keyword == "ring l-system" && value.text != "0")
      throw InputError(name + " is for a word whose ends meet, which lsys does not have");
    if (keyword == "define" && !is_idle)
      throw InputError(name + " declares arrays, which lsys does not have");
    if ((keyword == "starteach" || keyword == "endeach") && !is_idle)
      refuse("variables that rules share");
    if (keyword == "start") read_start(value);
    const auto rounded_down = [&](std::string_view number) {
      return std::floor(evaluate_constant(number, value.offset, scope_of(system_)));
    };
    if (keyword == "derivation length")
      find_setting("iterations")->read(system_, {value.text, rounded_down});
    has_ended_ |= keyword == "endlsystem";
    has_axiom_ |= keyword == "axiom";
    std::string* const word = keyword == "axiom"    ? &system_.axiom
                              : keyword == "ignore" ? &system_.ignore
                              : keyword == "consider"
                                  ? &system_.consider.emplace(system_.consider.value_or(""))
                                  : nullptr;
    if (word != nullptr) source_.add("", *word += value.text, document, value.offset);
  }

  void read_start(Passage block) {
    if (!block.text.starts_with('{') || !block.text.ends_with('}'))
      throw InputError("expected a block such as {a = 1; b = 2*a;}");
    for (std::size_t start = 1; start < block.text.size();) {
      const std::size_t end = std::min(block.text.find(';', start), block.text.size() - 1);
      const Passage statement = trimmed(block, start, end);
      start = end + 1;
      if (statement.text.empty()) continue;
      const std::string name(first_word(statement.text));
      const Passage rest = trimmed(statement, name.size());
      if (!is_name(name) || !rest.text.starts_with('='))
        throw TextFault(statement.offset,
                        "a 'Start' block can only give constants, as in {a = 1;}");
      const auto set = reading_.presets.constants.find(name);
      const double value =
          set != reading_.presets.constants.end()
              ? set->second
              : evaluate_constant(rest.text.substr(1), rest.offset + 1, scope_of(system_));
      std::erase_if(system_.constants,
                    [&](const auto& constant) { return constant.first == name; });
      if (system_.constants.size() == kMostConstants)
        throw InputError(fmt::format("more than {} constants", kMostConstants));
      system_.constants.emplace_back(name, value);
    }
  }

  const Reading& reading_;
  System system_;
  SourceMap& source_;
  RuleList list_{system_, source_};
  std::vector<Written> rules_;
  bool has_begun_ = false;
  bool has_ended_ = false;
  bool has_axiom_ = false;
  std::exception_ptr fault_of_view_;
};

}  // namespace

System read_cpfg(const Reading& reading) { return ModelReader(reading).read(); }

}  // namespace lsys
