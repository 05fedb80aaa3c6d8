#include "viewer/saver.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "export/export.hpp"
#include "export/file_name.hpp"
#include "export/output_file.hpp"
#include "grammar/text.hpp"
#include "readers/json_writer.hpp"
#include "readers/lsys_writer.hpp"
#include "viewer/window.hpp"

namespace lsys {

void Saver::start(const System& system, const Options& options, const View& view,
                  const std::string& path) {
  cancelled_ = ended_ = false;
  const auto save = [=, this](const Options& attempt) {
    const bool is_json = ascii_lower(path).ends_with(".json");
    if (is_json || ascii_lower(path).ends_with(".lsys")) {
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
    std::string outcome = "Saved " + printable(path);
    try {
      with_recovery(options, save);
    } catch (const Stopped&) {
      outcome = "Cancelled";
    } catch (const std::exception& error) {
      outcome = error.what();
    }
    ended_ = true;
    glfwPostEmptyEvent();
    return outcome;
  });
}

std::string Saver::take_outcome() { return is_busy() && ended_ ? outcome_.get() : ""; }

std::string fresh_name(const System& system, const std::string& extension) {
  const std::string stem = fmt::format("{}_n{}", safe_file_name(system.name), system.iterations);
  std::string name = stem + extension;
  std::error_code error;
  for (int copy = 2; std::filesystem::exists(std::filesystem::symlink_status(name, error));
       ++copy) {
    name = fmt::format("{}_{}{}", stem, copy, extension);
  }
  return name;
}

}  // namespace lsys
