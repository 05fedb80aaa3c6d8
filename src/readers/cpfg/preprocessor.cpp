#include "readers/cpfg/preprocessor.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "readers/alphabet.hpp"
#include "readers/comments.hpp"
#include "readers/conditionals.hpp"
#include "readers/cpfg/macros.hpp"
#include "readers/files_beside.hpp"
#include "readers/read_file.hpp"

namespace lsys {
namespace {

constexpr int kDeepestInclude = 16;
constexpr int kMostIncludes = 100;

/// Two rolls are written as "//" too, so in a word it takes prose to make that a comment.
std::string without_comments(const Document& document) {
  constexpr std::size_t kGlance = 120;
  std::string text = document.text;
  const Alphabet alphabet(text, Turtle::cpfg);
  for (std::size_t at = 0; (at = text.find('/', at)) != std::string::npos; ++at) {
    if (text[at + 1] == '*') {
      const std::size_t close = text.find("*/", at + 2);
      if (close == std::string::npos)
        throw InputError(document.point_at(at, "this comment has no '*/'"));
      blank_out(text, at, close + 2);
    } else if (text[at + 1] == '/') {
      std::string_view before =
          std::string_view(text).substr(at - std::min(at, kGlance), std::min(at, kGlance));
      before.remove_prefix(before.find_last_of("\r\n") + 1);
      const std::string_view after = std::string_view(text).substr(at, kGlance);
      const bool is_setting =
          before.starts_with('#') ||
          (is_prose(first_word(before)) && !ascii_lower(before).starts_with("axiom"));
      const bool is_set_apart = before.empty() || is_space(before.back());
      const std::string_view rest = after.substr(0, after.find_first_of("\r\n"));
      if (before.empty() || is_setting ||
          (is_set_apart && is_prose(rest) && !alphabet.spells(rest)))
        blank_out(text, at, text.find_first_of("\r\n", at));
    }
  }
  return text;
}

class Preprocessor {
 public:
  Preprocessor(const Reading& reading, std::span<const std::string> macros) : reading_(reading) {
    for (const std::string& definition : macros) macros_.define(definition);
  }

  Preprocessed run() && {
    read(*reading_.document, 0);
    return std::move(result_);
  }

 private:
  void read(const Document& document, int depth) {
    const std::string text = without_comments(document);
    Conditionals conditionals({[this](std::string_view name) { return macros_.has(name); },
                               [this](std::string_view line) { return macros_.expand(line); }});
    std::string piece;
    std::string joined;  // The lines that have ended with a backslash.
    std::size_t copied = 0;
    const auto flush = [&] {
      result_.pieces.push_back(std::make_shared<const Document>(Document{document.name, piece}));
      spend(piece.size());
      std::erase_if(piece, [](char byte) { return byte != '\n' && byte != '\r'; });
    };
    for (Passage line : lines_of(text)) {
      piece.append(text, copied, line.offset - copied);
      copied = line.offset + line.text.size();
      const bool is_directive = !joined.empty() || trim(line.text).starts_with("#define");
      if (is_directive && trim(line.text).ends_with('\\')) {
        (joined += line.text.substr(0, line.text.rfind('\\'))) += ' ';
        continue;
      }
      const std::string whole = std::exchange(joined, {}) + std::string(line.text);
      const Directive directive = directive_of({whole, line.offset});
      document.locating(trimmed(line).offset, [&] {
        if (conditionals.read(directive) || !conditionals.is_active()) return;
        if (directive.name == "include") {
          flush();
          return include(directive.rest.text, depth);
        }
        if (!obey(directive)) piece += macros_.expand(whole);
      });
      read_pending(depth);
    }
    document.locating(0, [&] { conditionals.finish(); });
    flush();
  }

  /// Returns false for a '#' that is the turtle's.
  bool obey(const Directive& directive) {
    const std::string name(first_word(directive.rest.text));
    if (directive.name == "undef") macros_.undefine(name);
    if (directive.name == "error") throw InputError("#error " + printable(directive.rest.text));
    if (directive.name != "define") return directive.name == "undef" || directive.name == "pragma";
    macros_.define(directive.rest.text);
    const auto value = parse_number(directive.rest.text.substr(name.size()));
    auto& numbers = result_.numbers;
    std::erase_if(numbers, [&](const auto& number) { return number.first == name; });
    if (!value || numbers.size() == kMostConstants) return true;
    const auto set = reading_.presets.constants.find(name);
    numbers.emplace_back(name, set != reading_.presets.constants.end() ? set->second : *value);
    if (set != reading_.presets.constants.end())
      macros_.define(fmt::format("{} {}", name, set->second));
    return true;
  }

  void include(std::string_view quoted, int depth) {
    if (quoted.size() < 3 || !is_one_of(quoted[0], U"\"<"))
      throw InputError("expected a file's name in quotes");
    if (depth == kDeepestInclude)
      throw InputError(fmt::format("includes are nested more than {} deep", kDeepestInclude));
    if (++includes_ > kMostIncludes)
      throw InputError(fmt::format("more than {} includes", kMostIncludes));
    pending_ = read_beside(reading_, std::string(quoted.substr(1, quoted.size() - 2)));
  }

  /// Reads an included file. That happens outside the handler that gives errors the place of the
  /// including line, since the file's errors have places of their own.
  void read_pending(int depth) {
    if (const std::optional<Document> included = std::exchange(pending_, std::nullopt))
      read(*included, depth + 1);
  }

  void spend(std::size_t bytes) {
    if ((bytes_ += bytes) > 2 * kMaxFileMebibytes << 20)
      throw InputError(fmt::format("{}: with its includes and macros, it is over {} MiB",
                                   printable(reading_.document->name), 2 * kMaxFileMebibytes));
  }

  const Reading& reading_;
  Macros macros_;
  Preprocessed result_;
  std::optional<Document> pending_;
  int includes_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace

Preprocessed preprocess(const Reading& reading, std::span<const std::string> macros) {
  return Preprocessor(reading, macros).run();
}

}  // namespace lsys
