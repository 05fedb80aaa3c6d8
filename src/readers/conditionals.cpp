#include "readers/conditionals.hpp"

#include "grammar/expression.hpp"

namespace lsys {

Directive directive_of(Passage line) {
  line = trimmed(line);
  if (!line.text.starts_with('#')) return {"", line};
  const std::string_view name = first_word(line.text.substr(1));
  return {name, trimmed(line, 1 + name.size())};
}

std::string replace_names(
    std::string_view text,
    const std::function<std::string(std::string_view, std::string_view&)>& replace) {
  std::string result;
  while (!text.empty()) {
    const std::string_view word = first_word(text);
    const std::string_view piece = word.empty() ? text.substr(0, character_at(text, 0).size) : word;
    text.remove_prefix(piece.size());
    if (is_name(word)) {
      result += replace(word, text);
    } else {
      result += piece;
    }
  }
  return result;
}

bool Conditionals::holds(const Directive& directive) const {
  const std::string_view text = directive.rest.text;
  if (directive.name == "else") return true;
  if (directive.name.ends_with("def"))
    return names_.is_defined(first_word(text)) == (directive.name == "ifdef");
  const std::string asked = replace_names(text, [&](std::string_view name, std::string_view& rest) {
    if (name != "defined") return std::string(name);
    rest = trim(rest);
    const std::string_view subject = first_word(trim(rest.substr(rest.starts_with('(') ? 1 : 0)));
    rest.remove_prefix(rest.starts_with('(') ? rest.find(')') + 1 : subject.size());
    return std::string(names_.is_defined(subject) ? " 1 " : " 0 ");
  });
  const std::string numbers =
      replace_names(names_.expand(asked), [](std::string_view name, std::string_view& rest) {
        return std::string(trim(rest).starts_with('(') ? name : "0");
      });
  try {
    return evaluate_constant(numbers, 0, {}) != 0;
  } catch (const TextFault& fault) {
    throw TextFault(directive.rest.offset, fault.what());
  }
}

bool Conditionals::read(const Directive& directive) {
  const std::string_view name = directive.name;
  const std::size_t offset = directive.rest.offset;
  if (name == "if" || name == "ifdef" || name == "ifndef") {
    open_.push_back({offset, false, !is_active()});
  } else if (name != "elif" && name != "else" && name != "endif") {
    return false;
  } else if (open_.empty()) {
    throw TextFault(offset, "there is no #if before this #" + std::string(name));
  }
  if (name == "endif") {
    open_.pop_back();
    return true;
  }
  Block& block = open_.back();
  block.is_active = !block.is_decided && holds(directive);
  block.is_decided |= block.is_active;
  return true;
}

void Conditionals::finish() const {
  if (!open_.empty()) throw TextFault(open_.back().offset, "this #if has no #endif");
}

}  // namespace lsys
