#include "readers/second_readings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "grammar/setting_table.hpp"
#include "readers/comments.hpp"
#include "readers/rule_syntax.hpp"
#include "readers/text/keys.hpp"

namespace lsys {
namespace {

constexpr std::size_t kNone = std::string_view::npos;

/// Whether a ':' or a '=' stands before the value.
bool has_sign(const Reading& reading, Passage value) {
  const std::string_view before =
      trim(std::string_view(reading.document->text).substr(0, value.offset));
  return before.ends_with(':') || before.ends_with('=');
}

void review_angle(const System& system, Passage angle, const Reading& reading) {
  constexpr double kMostFractintDirections = 24;
  const std::string text = ascii_lower(angle.text);
  const std::vector<std::string_view> ends = split(text, '-');
  const bool is_rising = ends.size() == 2 && parse_number(ends[0]) && system.angle < 0;
  if (is_rising || (text.find("–") != kNone && is_digit(text[0])))
    return reading.remark(angle.offset, fmt::format("this is read as a difference, {:.6g} degrees. "
                                                    "For a range, give one angle from it",
                                                    system.angle));
  for (const std::string_view unit : {"deg", "rad", "°", "º", "pi", "π"}) {
    if (text.find(unit) != kNone) return;
  }
  if (looks_like_radians(system.angle))
    return reading.remark(angle.offset, advice_on_radians(system.angle, "add 'deg'"));
  const std::string& all = reading.document->text;
  const bool is_like_fractint = !has_sign(reading, angle) && system.turtle != Turtle::houdini &&
                                all.find("->") == kNone && all.find("→") == kNone;
  if (!is_like_fractint || !parse_whole_number(text) || system.angle < 3 ||
      system.angle > kMostFractintDirections)
    return;
  reading.remark(angle.offset,
                 fmt::format("this is read as {0} degrees. In Fractint it means 360/{0} = {1:.6g}: "
                             "for that, put the lines between 'Name {{' and '}}'. For degrees, "
                             "write 'angle: {0}'",
                             system.angle, 360 / system.angle));
}

bool has_bare_turn(std::string_view word) {
  const std::u32string codes = symbols_in(word);
  for (std::size_t at = 0; at < codes.size(); ++at) {
    if (is_one_of(codes[at], U"+-&^/\\") && codes[at + 1] != '(') return true;
  }
  return false;
}

/// Empty if there is no doubt.
std::string doubt_about_word(std::string_view word, const Alphabet& alphabet) {
  if (word.size() > 2 && word.starts_with('\'') && word.find('\'', 1) == word.size() - 1)
    return "each ' is read as a symbol. If they are quotes, leave them out or use \"";
  const std::vector<std::string_view> parts = split(word, ' ');
  const auto bars = static_cast<std::size_t>(std::ranges::count(parts, "|"));
  const auto is_a_weight = [](std::string_view part) {
    return part.size() > 2 && is_one_of(part[0], U"{[") &&
           parse_number(part.substr(1, part.size() - 2)).value_or(1) < 1;
  };
  if (std::ranges::any_of(parts, is_a_weight) ||
      (bars > 0 && parts.size() / 2 == bars && parts[0] != "|"))
    return "this is read as one run of symbols. Give each rule a line of its own, and each "
           "alternative a "
           "weight, as in 'F -> FF : 0.5'; or leave out the spaces";
  if (word.find("—") != kNone)
    return "this long dash is read as one '-'. If a word processor has made it of '--', write that";
  if (parts.size() > 1 && !is_digit(parts[0][0]) && parts.back().size() > 1 &&
      parse_number(parts.back()) && is_digit(parts.back()[0]))
    return "these digits are read as symbols. An angle needs a line such as 'angle: 25', and a "
           "weight a colon";
  const auto is_remark = [&](std::string_view part) {
    return is_prose(part) && !alphabet.is_module(first_word(part));
  };
  if (parts.size() > 1 && word.find('(') == kNone && std::ranges::any_of(parts, is_remark))
    return "each letter here is read as a symbol. A remark starts with '#', and a name of several "
           "letters needs a line such as 'module: leaf'";
  return "";
}

}  // namespace

std::string advice_on_radians(double angle, std::string_view if_degrees) {
  return fmt::format(
      "this angle is read as {:.6g} degrees. If it is in radians, that is {:.6g} degrees; if not, "
      "{}",
      angle, angle * 180 / std::numbers::pi, if_degrees);
}

void warn_of_second_readings(const System& system, const GivenSettings& given,
                             const Alphabet& alphabet, const Reading& reading) {
  constexpr int kMostWarnings = 5;
  int warnings = 0;
  const auto remark = [&](const Production& rule, const std::string& text) {
    if (reading.warn && !text.empty() && ++warnings <= kMostWarnings)
      reading.warn(SourceMap::point_at(system, rule.predecessor, rule.successor, 0, text));
  };
  const auto angle = given.find("angle");
  const bool lacks_angle = angle == given.end() && !reading.presets.has_angle;
  if (angle != given.end() && !reading.presets.has_angle)
    review_angle(system, angle->second, reading);

  for (const auto& [key, is_preset] : {std::pair{"angle", reading.presets.has_angle},
                                       {"iterations", reading.presets.has_iterations}}) {
    const auto comment = commented_setting(reading.document->text, key);
    if (comment && !is_preset && !given.contains(key))
      reading.remark(*comment, fmt::format("this is a comment, so it does not set the {}", key));
  }

  std::vector<Production> words{{"", system.axiom}};
  std::ranges::copy(system.productions, std::back_inserter(words));
  for (const Production& word : words) {
    remark(word, doubt_about_word(word.successor, alphabet));
    if (word.successor.ends_with('.') && reading.document->text.find('{') == kNone)
      remark(word, "the last '.' is read as a symbol. If it ends a sentence, leave it out");
    const bool may_name_angle = word.predecessor == "d" || word.predecessor == "a";
    if (lacks_angle && may_name_angle && is_digit(word.successor[0]))
      remark(word, fmt::format("this is read as a rule. For the angle, write 'angle: {}'",
                               printable(word.successor)));
  }
  const auto scaling = std::ranges::find_if(
      words, [](const Production& one) { return one.successor.find("\"(") != kNone; });
  if (scaling != words.end() && !given.contains("turtle") && !reading.presets.turtle &&
      !has_general_commands(system) && has_general_command(system, "\""))
    remark(
        *scaling,
        "'\"' scales the step. If this is from Houdini, whose + turns right, use --turtle houdini; "
        "if not, add the line 'turtle: abop'");
  const auto turning = std::ranges::find_if(words, has_bare_turn, &Production::successor);
  if (lacks_angle && system.turtle == Turtle::houdini && turning != words.end()) {
    remark(*turning,
           "there is no angle, so these turns take 90 degrees. Houdini keeps it apart from the "
           "rules: add a line such as 'Angle: 28'");
  }
}

}  // namespace lsys
