// The flags that most commands share: which system, how to run it, and how to picture it.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "batch/sweep.hpp"
#include "cli/flags.hpp"
#include "cli/values.hpp"
#include "grammar/source_map.hpp"
#include "job/job.hpp"
#include "lsys/render.hpp"

namespace lsys::cli {

/// It must stay where it is from `declare` until the command has run.
class Request {
 public:
  /// Declares FILE and every group of flags.
  void declare(const Flags& flags);

  /// Without FILE, and with -n, --angle, --seed and --set as sweeps.
  void declare_with_sweep(const Flags& flags, Sweep& sweep);

  std::string file;
  std::string entry;
  Presets presets;
  bool quiet = false;

  bool has_inline_system() const { return axiom_.has_value(); }
  /// The system of FILE, or of the flags alone, with the flags applied.
  System system() const;
  void apply_to(System& system) const;
  bool has_random_seed() const { return !seed_; }
  /// Call it once: it draws the seed, if that is to be random.
  Options options() const;
  Output output(const std::string& path, const std::string& format) const;

  /// Runs `work` on the job that the flags describe, with a progress bar unless its result goes to
  /// the terminal too. Returns exit status 0.
  int with_job(Answer answer, const std::function<void(Job&)>& work,
               const std::string& result_path = "") const;

 private:
  View view() const;
  void declare_shared(const Flags& flags);
  void declare_numbers(const Flags& flags);
  void declare_system(const Flags& flags);
  void declare_running(const Flags& flags);
  void declare_picture(const Flags& flags);

  std::optional<std::string> axiom_;
  std::vector<std::string> rules_;
  std::vector<std::string> assignments_;
  std::vector<std::function<void(System&)>> edits_;
  std::optional<std::uint64_t> seed_ = 0;  // Unset for a random one.
  Options options_;
  Output output_;
  std::optional<Size> size_;
  std::optional<double> dots_per_inch_;
  bool has_zoom_ = false;
};

}  // namespace lsys::cli
