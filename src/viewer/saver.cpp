#include "viewer/saver.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "export/file_name.hpp"
#include "export/output_file.hpp"
#include "grammar/text.hpp"
#include "job/outputs.hpp"
#include "readers/json_writer.hpp"
#include "readers/lsys_writer.hpp"
#include "viewer/window.hpp"

namespace lsys {

void Saver::start(const System& system, const Options& options, const View& view,
                  const std::string& path) {
  cancelled_ = ended_ = false;
  const bool is_json = ascii_lower(path).ends_with(".json");
  const bool is_system = is_json || ascii_lower(path).ends_with(".lsys");
  const auto save = [=, this](const Options& attempt) {
    if (is_system) {
      OutputFile file(path, {});
      file.write(is_json ? to_json(system) : to_lsys(system));
      file.commit();
      return;
    }
    Options stoppable = attempt;
    stoppable.poll = [this] {
      if (cancelled_) throw Stopped();
    };
    Job job(system, stoppable);
    const Output output{.path = path, .view = view};
    export_outputs(job, {&output, 1});
  };
  outcome_ = std::async(std::launch::async, [=, this] {
    Outcome outcome{"Saved " + printable(path)};
    try {
      with_recovery(options, save);
      if (is_system) outcome.stored = system;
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
  const std::string stem =
      fmt::format("{}_n{}", safe_file_name(system.name), generation_of(system));
  std::string name = stem + extension;
  std::error_code error;
  for (int copy = 2; std::filesystem::exists(std::filesystem::symlink_status(name, error));
       ++copy) {
    name = fmt::format("{}_{}{}", stem, copy, extension);
  }
  return name;
}

}  // namespace lsys
