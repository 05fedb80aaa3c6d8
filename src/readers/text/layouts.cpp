#include "readers/text/layouts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "readers/conditionals.hpp"
#include "readers/rule_syntax.hpp"
#include "readers/text/text_values.hpp"

namespace lsys {
namespace {

bool would_draw(const System& system) {
  const auto draws = [](const std::string& word) {
    return holds_symbol(word, 'F') || holds_symbol(word, 'G');
  };
  return system.turtle != Turtle::abop || system.draw || !system.homomorphism.productions.empty() ||
         draws(system.axiom) ||
         std::ranges::any_of(system.productions, draws, &Production::successor);
}

void let_variables_draw(System& system, std::string_view listed) {
  std::string& draw = system.draw.emplace();
  for (std::size_t at = 0; at < listed.size(); at += character_at(listed, at).size) {
    const char32_t code = character_at(listed, at).code;
    if (is_letter(code) || is_digit(code) || code == '_' || code == ' ') draw += encode_utf8(code);
  }
}

/// Inkscape has an angle for each way, and can vary each step and turn by some percent.
void follow_inkscape(System& system, const GivenSettings& given, const Reading& reading) {
  const auto number = [&](std::string_view key, double fallback) {
    const auto found = given.find(key);
    if (found != given.end())
      reading.document->locating(found->second.offset,
                                 [&] { fallback = number_of(system, found->second); });
    return fallback;
  };
  const auto add = [&](char symbol, double size, double percent) {
    const std::string spread = percent > 0 ? fmt::format("*normal(1, {})", percent / 100) : "";
    system.homomorphism.productions.push_back(
        {{symbol}, fmt::format("{}({}{})", symbol, size, spread), 1, false});
  };
  if (!system.draw && !system.move)
    std::tie(system.draw, system.move) = std::pair("ABCDEF", "GHIJKL");
  system.angle = number("left_angle", number("right_angle", system.angle));
  const double right = number("right_angle", system.angle);
  const double of_angle = number("randomize_angle", 0);
  const double of_step = number("randomize_step", 0);
  if (of_angle > 0) add('+', system.angle, of_angle);
  if (of_angle > 0 || right != system.angle) add('-', right, of_angle);
  for (char symbol = 'A'; symbol <= 'L' && of_step > 0; ++symbol) {
    const auto holds = [&](const std::string& word) { return holds_symbol(word, symbol); };
    if (holds(system.axiom) ||
        std::ranges::any_of(system.productions, holds, &Production::successor))
      add(symbol, 1, of_step);
  }
}

/// Houdini's step is the length of a move without a parameter, and no unit for those with one.
void follow_houdini(System& system) {
  std::string words = system.axiom;
  for (const Production& rule : system.productions) words += rule.successor;
  const std::u32string symbols = symbols_in(words);
  constexpr std::string_view kMoves = "FGHfh";
  const auto has_length = [&](char32_t move) {
    return symbols.find(std::u32string{move, U'('}) != std::u32string::npos;
  };
  if (system.step == 1 || !system.homomorphism.productions.empty() ||
      std::ranges::none_of(kMoves, has_length))
    return;
  for (const char move : kMoves) {
    if (holds_symbol(words, move))
      system.homomorphism.productions.push_back(
          {{move}, fmt::format("{}({})", move, system.step), 1, false});
  }
  system.step = 1;
}

/// The book's programs took the angle and the depth from constants of set names.
void warn_of_idle_constants(const GivenSettings& given, const Reading& reading) {
  for (const auto& [written, definition] : given) {
    const std::string name = ascii_lower(written);
    const bool is_angle = name == " delta" || name == " angle" || name == " theta" || name == " δ";
    const bool is_depth = name == " maxgen" || name == " steps";
    const std::string_view key = is_angle ? "angle" : "iterations";
    if ((!is_angle && !is_depth) || given.contains(key) ||
        (is_angle ? reading.presets.has_angle : reading.presets.has_iterations))
      continue;
    const std::string_view constant = trim(written);
    int uses = 0;
    replace_names(reading.document->text, [&](std::string_view word, std::string_view& /*rest*/) {
      uses += word == constant ? 1 : 0;
      return "";
    });
    if (uses > 1) continue;
    reading.remark(
        definition.offset,
        fmt::format("this constant is never used. To set the {0}, add the line '{0}: {1}'", key,
                    constant));
  }
}

}  // namespace

void follow_layout(System& system, const GivenSettings& given, const Reading& reading) {
  const auto has = [&](std::string_view key) { return given.contains(key); };
  if (has("left_angle") || has("right_angle") || has("randomize_step") || has("randomize_angle") ||
      (has("rules") && !has("variables") && !would_draw(system)))
    follow_inkscape(system, given, reading);
  if (has("premise") && system.turtle == Turtle::houdini) follow_houdini(system);
  if (has("variables") && !would_draw(system))
    let_variables_draw(system, given.find("variables")->second.text);
  warn_of_idle_constants(given, reading);
}

}  // namespace lsys
