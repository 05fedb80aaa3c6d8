#include "readers/drawn_values.hpp"

#include <fmt/format.h>

#include "grammar/source_map.hpp"
#include "grammar/text.hpp"
#include "kernels/base/random.hpp"
#include "kernels/rewrite/bytecode.hpp"
#include "readers/conditionals.hpp"
#include "readers/constants.hpp"

namespace lsys {
namespace {

std::size_t mentions_of(std::string_view name, std::string_view text) {
  std::size_t count = 0;
  replace_names(text, [&](std::string_view word, std::string_view& /*rest*/) {
    count += word == name ? 1 : 0;
    return "";
  });
  return count;
}

/// Splits at the commas that no parentheses enclose.
std::vector<Passage> expressions_in(std::string_view text) {
  std::vector<Passage> parts;
  int depth = 0;
  for (std::size_t start = 0, at = 0; at <= text.size(); ++at) {
    if (at < text.size()) depth += text[at] == '(' ? 1 : text[at] == ')' ? -1 : 0;
    if (at < text.size() && (text[at] != ',' || depth > 0)) continue;
    parts.push_back({text.substr(start, at - start), start});
    start = at + 1;
  }
  return parts;
}

}  // namespace

bool is_drawn(std::string_view text) {
  return mentions_of("rand", text) + mentions_of("normal", text) > 0;
}

DrawnValues::DrawnValues(const System& system, const decltype(Population::drawn)& expressions) {
  for (const auto& [name, text] : expressions) {
    std::uint32_t draws = 0;
    Scope scope = scope_of(system);
    for (const auto& other : expressions) scope.names.erase(other.first);
    scope.draws = &draws;
    const Document document{is_drawn_flag(name) ? name : "--set " + name, text};
    const std::vector<Passage> parts = drawn_numbers(name) > 1
                                           ? expressions_in(document.text)
                                           : std::vector<Passage>{{document.text, 0}};
    if (parts.size() != drawn_numbers(name))
      throw InputError(name + " takes an azimuth and an elevation, such as 'rand(0, 360), 20'");
    for (const Passage& part : parts) {
      names_.push_back(name);
      document.locating(
          0, [&] { programs_.push_back(compile_expression(part.text, part.offset, scope)); });
    }
  }
}

void DrawnValues::draw(std::uint64_t seed, std::vector<double>& values) const {
  for (std::size_t i = 0; i < names_.size(); ++i) {
    const std::uint64_t state =
        kernels::random_state(kernels::split_mix(seed, 3), kernels::name_number(names_[i]));
    values.push_back(kernels::evaluate(
        programs_[i], [](int /*module*/, int /*index*/) { return kernels::kNoNumber; },
        [&](const kernels::Instruction& step) {
          return kernels::random_share(state, step.target);
        }));
    if (!std::isfinite(values.back()))
      throw InputError(fmt::format("the value that seed {} draws for {} is not finite", seed,
                                   in_quotes(names_[i])));
  }
}

void DrawnValues::apply(std::uint64_t seed, System& system) const {
  std::vector<double> values;
  draw(seed, values);
  for (std::size_t i = 0; i < names_.size(); ++i) {
    if (!is_drawn_flag(names_[i])) set_constant(system, names_[i], values[i]);
  }
  for (std::size_t i = 0; i < names_.size(); i += drawn_numbers(names_[i])) {
    if (names_[i] == kDrawnAngle) system.angle = values[i];
    if (names_[i] == kDrawnCamera) system.style.camera = {values[i], values[i + 1]};
    if (names_[i] == kDrawnSun) system.style.sun = {values[i], values[i + 1]};
  }
}

bool DrawnValues::are_only_in_rules(const System& system) const {
  constexpr std::size_t kMostOfAPlant = 256;
  if (names_.empty()) return true;
  const std::string_view text = system.source && system.source->definitions
                                    ? std::string_view(system.source->definitions->text)
                                    : "";
  std::string rules;  // As far as they are those of the text.
  for (const auto* set :
       {&system.productions, &system.decomposition.productions, &system.homomorphism.productions}) {
    for (const Production& rule : *set) {
      for (const std::string& part : {rule.condition, rule.successor, rule.odds}) {
        if (text.find(part) != std::string_view::npos) rules += part + '\n';
      }
    }
  }
  return names_.size() <= kMostOfAPlant &&
         std::ranges::all_of(names_, [&](const std::string& name) {
           if (is_drawn_flag(name)) return name != kDrawnAngle;
           if (mentions_of(name, system.axiom) > 0) return false;
           if (text.empty()) return true;
           std::size_t mentions = 0;
           for (const Passage line : lines_of(text)) {
             if (!line.text.starts_with("# ")) mentions += mentions_of(name, line.text);
           }
           return mentions == mentions_of(name, rules) + 1;
         });
}

System first_plant(System system, const Options& options) {
  if (!options.population.drawn.empty())
    DrawnValues(system, options.population.drawn).apply(options.seed_of(0), system);
  return system;
}

}  // namespace lsys
