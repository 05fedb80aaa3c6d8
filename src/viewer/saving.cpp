#include "viewer/saving.hpp"

#include <fmt/format.h>

#include "export/file_name.hpp"
#include "grammar/text.hpp"
#include "job/outputs.hpp"
#include "readers/json_writer.hpp"
#include "readers/lsys_writer.hpp"

namespace lsys {

bool holds_system(const std::string& format) { return format == "json" || format == "lsys"; }

std::string saved_format_of(const std::string& name) {
  const std::size_t dot = name.rfind('.');
  std::string format = dot == std::string::npos ? "" : ascii_lower(name.substr(dot + 1));
  if (holds_system(format) || find_format(format) != nullptr) return format;
  throw InputError(
      fmt::format("cannot tell a format from the name {}; end it in one of lsys, json, {}",
                  in_quotes(name), format_names()));
}

void save(const System& system, const Options& options, const Output& wanted,
          const std::function<void(std::deque<OutputFile>&)>& open_file,
          const std::atomic<bool>& is_cancelled) {
  with_recovery(options, [&](Options attempt) {
    std::deque<OutputFile> files;
    open_file(files);
    if (holds_system(wanted.format)) {
      files[0].write(
          wanted.format == "json"
              ? to_json(system)
              : to_lsys(system, wanted.path.empty()
                                    ? ""
                                    : std::filesystem::absolute(wanted.path).parent_path()));
    } else {
      attempt.poll = [&] {
        if (is_cancelled) throw Stopped();
      };
      Job job(system, attempt);
      const Output output = without_other_variations(wanted);
      write_outputs(job, {&output, 1}, files);
    }
    files[0].commit();
  });
}

std::string saved_stem_of(const System& system) {
  return fmt::format("{}_n{}", safe_file_name(system.name), generation_of(system));
}

}  // namespace lsys
