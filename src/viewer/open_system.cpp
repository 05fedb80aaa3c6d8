#include "viewer/open_system.hpp"

#include <algorithm>
#include <cmath>

#include "grammar/grammar.hpp"
#include "grammar/limits.hpp"
#include "grammar/source_map.hpp"
#include "readers/constants.hpp"
#include "readers/drawn_values.hpp"
#include "readers/load.hpp"
#include "readers/rule_list.hpp"

namespace lsys {
namespace {

bool has_own_file(const System& system) {
  std::error_code error;
  return system.source && system.source->file != "/dev/stdin" &&
         std::filesystem::is_regular_file(system.source->file, error);
}

bool is_bundled(const System& system) { return system.source && !system.source->bundled.empty(); }

}  // namespace

OpenSystem::OpenSystem(System system, Options options, std::function<void()> wake)
    : system_(std::make_shared<const System>(std::move(system))),
      as_saved_(*system_),
      options_(std::move(options)),
      wake_(std::move(wake)) {
  // Flags may have changed the system, so the file is read again for what it says itself.
  if (has_own_file(*system_))
    as_saved_ = attempt([&] { return reload_system(*system_); }).value_or(*system_);
  else if (is_bundled(*system_))
    as_saved_ = load_bundled_system(system_->source->bundled);
  watch();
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

void OpenSystem::set_constant(const std::string& name, double value) {
  auto changed = attempt([&] {
    System system = *system_;
    lsys::set_constant(system, name, value);
    return system;
  });
  if (!changed) return;
  stop_drawing(name);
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
  if (!has_own_file(as_saved_)) return;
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
