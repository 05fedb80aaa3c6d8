#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "grammar/setting_table.hpp"
#include "lsys/derive.hpp"
#include "viewer/file_watch.hpp"

namespace lsys {

/// The system on show: where it came from, and what has been done to it since.
class OpenSystem {
 public:
  /// A system with the flags applied, and as its file has it.
  struct Origin {
    /// It reads the file again. Implicit, since that is all that there is to a new one.
    Origin(System given);  // NOLINT(google-explicit-constructor)

    System system;
    System as_saved;
  };

  /// `wake` is called from another thread when the system's file is saved. Without it, no file is
  /// watched or read.
  OpenSystem(Origin origin, Options options, std::function<void()> wake);

  /// Each change gives a new pointer.
  const std::shared_ptr<const System>& system() const { return system_; }
  /// A number that rises with each change to the figure. A change of style leaves it.
  std::uint64_t figure() const { return figure_; }

  /// The system as its file has it, without what flags or the user have changed.
  const System& as_saved() const { return as_saved_; }

  /// Which controls the system has a use for.
  struct Uses {
    bool angle = true;
    bool seed = false;
    bool variants = false;
    bool camera = false;
  };
  const Uses& uses();
  /// The ends of the slider of a constant: 0, and twice what the file says.
  std::array<double, 2> range_of_constant(std::size_t index) const;
  int most_iterations_to_slide() const {
    return std::max(64, 2 * static_cast<int>(as_saved_.iterations));
  }

  const Options& options() const { return options_; }
  /// Why the last opening or reloading failed, if it did.
  const std::string& error() const { return error_; }
  /// A number that rises whenever the rules come from a file.
  std::uint64_t loads() const { return loads_; }

  /// Whether its axiom or its rules have been changed since they were opened or stored.
  bool has_unsaved_edits() const { return words_of(*system_) != stored_words_; }
  void note_stored(const System& system) { stored_words_ = words_of(system); }

  void edit(const std::function<void(System&)>& change);
  void set_style(const Style& style);
  // These two throw an InputError, and then leave the system as it is.
  void set_words(const std::string& axiom, const std::string& rules);
  /// `text` is as for the setting's flag, or empty for the default.
  void set(const Setting& setting, const std::string& text);
  /// If the file cannot take that value, the system stays as it is.
  void set_constant(const std::string& name, double value);
  /// Whether that has been called for it, since it may also follow from others.
  bool has_set_constant(const std::string& name) const { return set_constants_.contains(name); }
  void set_seed(std::uint64_t seed);
  void set_iterations(double n);
  /// Adds to n, and rounds it to a whole generation.
  void add_iterations(int count);
  void add_degrees(double degrees);

  /// Opens the system that `load` returns, and returns whether that worked. If `load` throws, the
  /// open system stays as it is.
  bool open(const std::function<System()>& load);

  /// Settings that the file left as they were keep the values that the user gave them here.
  void reload_if_saved();

 private:
  static std::string words_of(const System& system);
  std::optional<System> attempt(const std::function<System()>& load);
  void show(System system);
  void watch();
  /// A value that the user sets is no longer drawn for each plant.
  void stop_drawing(std::string_view name);

  std::shared_ptr<const System> system_;
  System as_saved_;
  std::string stored_words_ = words_of(*system_);
  Options options_;
  std::function<void()> wake_;
  std::optional<FileWatch> watch_;
  std::string error_;
  std::uint64_t loads_ = 1;
  std::uint64_t figure_ = 1;
  std::set<std::string> set_constants_;
  Uses uses_;
  std::uint64_t surveyed_figure_ = 0;
};

}  // namespace lsys
