// The flags that most commands share: which system, how to run it, and how to picture it.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "batch/sweep.hpp"
#include "grammar/setting_table.hpp"
#include "grammar/source_map.hpp"
#include "lsys/animate.hpp"
#include "request/flags.hpp"
#include "request/values.hpp"

namespace lsys {

/// The values of those flags. It must not move between `declare` and the end of the command, since
/// the flags point into it.
class FlagValues {
 public:
  /// Declares FILE and every group of flags.
  void declare(const Flags& flags);

  /// Without FILE, and with -n, --angle, --seed and --set as sweeps.
  void declare_with_sweep(const Flags& flags, Sweep& sweep);

  /// As `declare`, but some flags take FROM:TO, which they add to the animation's sweeps.
  void declare_with_ends(const Flags& flags, Animation& animation);
  /// For a command that can take a part of the figure.
  void declare_range(const Flags& flags);
  /// For one that can take a population. Its --seed then takes FIRST:LAST.
  void declare_scatter(const Flags& flags);
  void declare_arrays(const Flags& flags);

  std::string file;
  std::string entry;
  Presets presets;
  bool quiet = false;

  bool has_inline_system() const { return axiom_.has_value(); }
  /// The system of FILE, or the one that --axiom starts from, before the flags are applied.
  System read(const std::string& path, const WarningSink& warn) const;
  void apply_to(System& system) const;
  bool has_size() const { return size_.has_value(); }
  bool has_random_seed() const { return !seed_; }
  /// It draws the seed, if that is to be random.
  Options options() const;
  Output output(const std::string& path, const std::string& format) const;

  void add_edit(std::function<void(System&)> edit) { edits_.push_back(std::move(edit)); }

 private:
  View view() const;
  /// A later value for a name replaces an earlier one. `text` is empty for a plain number.
  void draw(const std::string& name, std::string_view text);
  /// Returns whether NAME=VALUE is to be drawn for each plant.
  bool draw_if_random(const std::string& assignment);
  /// In an animation it notes FROM:TO as a sweep, and returns FROM. Any other text stays as it is.
  std::string start_of_sweep(const std::string& name, const std::string& text);
  void declare_shared(const Flags& flags);
  void declare_settings(const Flags& flags);
  void set(const Setting& setting, const std::string& text);
  void declare_seed(const Flags& flags);
  void declare_system(const Flags& flags);
  void declare_running(const Flags& flags);
  void declare_picture(const Flags& flags);

  std::optional<std::string> axiom_;
  std::vector<std::string> rules_;
  std::vector<std::string> assignments_;
  std::vector<std::function<void(System&)>> edits_;
  std::optional<std::uint64_t> seed_ = 0;  // Unset for a random one.
  // A random one that values have been drawn from.
  mutable std::optional<std::uint64_t> drawn_seed_;
  bool takes_populations_ = false;
  Animation* animation_ = nullptr;
  Options options_;
  Output output_;
  std::uint64_t points_ = 0;
  std::optional<Size> size_;
  std::optional<double> dots_per_inch_;
  std::set<std::string> given_;  // The flags of settings.
  System viewed_;                // It has just the viewpoint that the flags give.
};

}  // namespace lsys
