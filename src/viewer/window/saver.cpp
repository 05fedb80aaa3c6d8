#include "viewer/window/saver.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "grammar/source_map.hpp"
#include "grammar/text.hpp"
#include "job/job.hpp"
#include "viewer/saving.hpp"
#include "viewer/window/window.hpp"

namespace lsys {

void Saver::start(const System& system, const Options& options, const Output& output) {
  cancelled_ = ended_ = false;
  outcome_ = std::async(std::launch::async, [=, this] {
    const std::string& path = output.path;
    Outcome outcome{"Saved " + printable(path)};
    try {
      Output wanted = output;
      const std::string& format = wanted.format = saved_format_of(path);
      // A system may replace its own file.
      const auto inputs =
          holds_system(format) ? std::vector<std::filesystem::path>() : inputs_of(system);
      save(
          system, options, wanted, [&](auto& files) { files.emplace_back(path, inputs); },
          cancelled_);
      if (holds_system(format)) outcome.stored = system;
    } catch (const Stopped&) {
      outcome.message = "Cancelled";
    } catch (const std::exception& error) {
      outcome.message = error.what();
    }
    ended_ = true;
    glfwPostEmptyEvent();
    return outcome;
  });
}

std::optional<Saver::Outcome> Saver::take_outcome() {
  return is_busy() && ended_ ? std::optional(outcome_.get()) : std::nullopt;
}

std::string fresh_name(const System& system, const std::string& extension) {
  const std::string stem = saved_stem_of(system);
  std::string name = stem + extension;
  std::error_code error;
  for (int copy = 2; std::filesystem::exists(std::filesystem::symlink_status(name, error));
       ++copy) {
    name = fmt::format("{}_{}{}", stem, copy, extension);
  }
  return name;
}

}  // namespace lsys
