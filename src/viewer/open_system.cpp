#include "viewer/open_system.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/features.hpp"
#include "grammar/grammar.hpp"
#include "grammar/limits.hpp"
#include "grammar/source_map.hpp"
#include "kernels/turtle/space.hpp"
#include "readers/constants.hpp"
#include "readers/drawn_values.hpp"
#include "readers/inline_rules.hpp"
#include "readers/load.hpp"
#include "readers/rule_list.hpp"
#include "request/values.hpp"

namespace lsys {
namespace {

bool has_own_file(const System& system) {
  std::error_code error;
  return system.source && system.source->file != "/dev/stdin" &&
         std::filesystem::is_regular_file(system.source->file, error);
}

bool is_bundled(const System& system) { return system.source && !system.source->bundled.empty(); }

}  // namespace

OpenSystem::Origin::Origin(System given) : system(std::move(given)), as_saved(system) {
  try {
    if (has_own_file(system))
      as_saved = reload_system(system);
    else if (is_bundled(system))
      as_saved = load_bundled_system(system.source->bundled);
  } catch (const Error&) {
    return;  // The file has just changed, and its reloading reports that.
  }
}

OpenSystem::OpenSystem(Origin origin, Options options, std::function<void()> wake)
    : system_(std::make_shared<const System>(std::move(origin.system))),
      as_saved_(std::move(origin.as_saved)),
      options_(std::move(options)),
      wake_(std::move(wake)) {
  watch();
}

const OpenSystem::Uses& OpenSystem::uses() {
  if (std::exchange(surveyed_figure_, figure_) == figure_) return uses_;
  try {
    const Grammar grammar(*system_);
    const bool turns_by_angle = std::ranges::any_of(grammar.letters, [&](const Letter& letter) {
      const bool is_bare = letter.arity == 0 && letter.spelling.size() == 1;
      return is_bare && letter.spelling != "|" &&
             kernels::Space::takes_angle(letter.command.action);
    });
    return uses_ = {turns_by_angle, grammar.is_stochastic(),
                    grammar.is_stochastic() && !grammar.has_contexts(), Features(grammar).is_3d};
  } catch (const InputError&) {
    return uses_;  // Half-typed rules leave the controls where they are.
  }
}

std::array<double, 2> OpenSystem::range_of_constant(std::size_t index) const {
  const double usual =
      (index < as_saved_.constants.size() ? as_saved_ : *system_).constants[index].second;
  return usual == 0 ? std::array{-1.0, 1.0}
                    : std::array{std::min(2 * usual, 0.0), std::max(2 * usual, 0.0)};
}

std::string OpenSystem::words_of(const System& system) {
  return system.axiom + '\n' + rules_as_text(system);
}

void OpenSystem::edit(const std::function<void(System&)>& change) {
  System system = *system_;
  change(system);
  if (system.angle != system_->angle) stop_drawing(kDrawnAngle);
  show(std::move(system));
}

void OpenSystem::show(System system) {
  system_ = std::make_shared<const System>(std::move(system));
  ++figure_;
}

void OpenSystem::set_style(const Style& style) {
  System system = *system_;
  system.style = style;
  system_ = std::make_shared<const System>(std::move(system));
}

void OpenSystem::set_words(const std::string& axiom, const std::string& rules) {
  edit([&](System& system) {
    set_axiom(system, axiom, "axiom");
    replace_rules(system, rules, "rules");
  });
}

void OpenSystem::set(const Setting& setting, const std::string& text) {
  System system = *system_;
  text.empty() ? setting.follow(system, *system_, {}) : setting.read(system, {text, read_number});
  if (setting.flag.group == "Picture") return set_style(system.style);
  edit([&](System& edited) { edited = system; });
}

void OpenSystem::set_constant(const std::string& name, double value) {
  auto changed = attempt([&] {
    System system = *system_;
    lsys::set_constant(system, name, value);
    return system;
  });
  if (!changed) return;
  stop_drawing(name);
  set_constants_.insert(name);
  if (!has_unsaved_edits()) note_stored(*changed);  // A constant can change the rules' weights.
  show(std::move(*changed));
}

void OpenSystem::stop_drawing(std::string_view name) {
  std::erase_if(options_.population.drawn, [&](const auto& one) { return one.first == name; });
}

void OpenSystem::set_seed(std::uint64_t seed) {
  options_.seed = std::min(seed, UINT64_MAX - (options_.population.count - 1));
  if (auto drawn = attempt([&] { return first_plant(*system_, options_); }))
    show(std::move(*drawn));
}

void OpenSystem::set_iterations(double n) {
  const double wanted = std::clamp<double>(n, 0, kMaxIterations);
  if (wanted != generation_of(*system_))
    edit([&](System& system) { set_generation(system, wanted); });
}

void OpenSystem::add_iterations(int count) {
  const double n = generation_of(*system_);
  if (count != 0) set_iterations((count > 0 ? std::floor(n) : std::ceil(n)) + count);
}

void OpenSystem::add_degrees(double degrees) {
  // Rounded, so that ten steps of 0.1 make exactly one degree.
  edit([&](System& system) {
    system.angle = std::round((system.angle + degrees) * 1e9) / 1e9 + 0.0;
  });
}

std::optional<System> OpenSystem::attempt(const std::function<System()>& load) {
  try {
    System system = load();
    error_.clear();
    return system;
  } catch (const Error& error) {
    error_ = error.what();
    if (options_.warn) options_.warn(error_);
    return std::nullopt;
  }
}

bool OpenSystem::open(const std::function<System()>& load) {
  auto system = attempt(load);
  if (!system) return false;
  as_saved_ = std::move(*system);
  options_.population.drawn.clear();
  show(as_saved_);
  note_stored(*system_);
  ++loads_;
  watch();
  return true;
}

void OpenSystem::watch() {
  watch_.reset();
  if (!wake_ || !has_own_file(as_saved_)) return;
  try {
    watch_.emplace(as_saved_.source->file, wake_);
  } catch (const Error& error) {
    error_ = error.what();
  }
}

void OpenSystem::reload_if_saved() {
  if (!watch_ || !watch_->take_change()) return;
  std::optional<System> saved;
  auto with_constants = attempt([&] {
    System system = saved.emplace(reload_system(as_saved_));
    for (const auto& [name, value] : system_->source->presets.constants) {
      const auto own =
          std::ranges::find(as_saved_.constants, name, &std::pair<std::string, double>::first);
      if (own != as_saved_.constants.end() && std::ranges::count(saved->constants, *own) > 0)
        lsys::set_constant(system, name, value);
    }
    return system;
  });
  if (!saved || !with_constants) return;
  System& merged = *with_constants;
  const auto keep = [&](const auto& setting) {
    if (setting(merged) == setting(as_saved_)) setting(merged) = setting(*system_);
  };
  if (generation_of(merged) == generation_of(as_saved_))
    set_generation(merged, generation_of(*system_));
  keep([](auto& system) -> auto& { return system.angle; });
  keep([](auto& system) -> auto& { return system.turtle; });
  keep([](auto& system) -> auto& { return system.variants; });
  keep([](auto& system) -> auto& { return system.style; });
  as_saved_ = *saved;
  show(std::move(merged));
  note_stored(*system_);
  ++loads_;
}

}  // namespace lsys
