#pragma once

#include <atomic>
#include <future>
#include <optional>
#include <string>

#include "lsys/render.hpp"

namespace lsys {

/// Saves systems and exports figures in the background, one at a time.
class Saver {
 public:
  Saver() = default;
  Saver(const Saver&) = delete;
  Saver& operator=(const Saver&) = delete;
  ~Saver() { cancel(); }

  /// The extension decides: the system itself for .json and .lsys, else the figure. It replaces
  /// the file.
  void start(const System& system, const Options& options, const Output& output);
  /// Stops the work under way, which leaves no file behind.
  void cancel() { cancelled_ = true; }

  bool is_busy() const { return outcome_.valid(); }

  struct Outcome {
    std::string message;
    std::optional<System> stored{};  ///< Set if the system itself has been saved.
  };

  /// How the work ended. It is returned once, and only after the end.
  std::optional<Outcome> take_outcome();

 private:
  std::atomic<bool> cancelled_ = false;
  std::atomic<bool> ended_ = false;
  std::future<Outcome> outcome_;
};

/// A name in the current folder that no file has yet, made from the system's.
std::string fresh_name(const System& system, const std::string& extension);

}  // namespace lsys
