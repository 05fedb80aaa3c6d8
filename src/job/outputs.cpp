#include "job/outputs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "export/pixel_rows.hpp"
#include "grammar/source_map.hpp"
#include "grammar/text.hpp"
#include "job/rounding.hpp"
#include "scene/frame.hpp"

namespace lsys {
namespace {

std::string advice_on_drawing(const Job& job) {
  if (job.system().turtle == Turtle::all && !job.system().draw) return "";
  if (job.features().is_rigid) return " (with --turtle all, every letter draws)";
  // That turtle would lose the figure's other commands.
  std::string letters;
  for (const Letter& letter : job.rules().letters) {
    const std::string_view name = first_word(letter.spelling);
    if (letter.command.action == Action::none && !name.empty() &&
        letters.find(name) == std::string::npos)
      letters.append(" ").append(name);
  }
  return letters.empty()
             ? ""
             : fmt::format(" (with the line 'draw:{}', its letters draw)", printable(letters));
}

void warn_of_blank_figure(const Job& job) {
  const System& system = job.system();
  job.warn(fmt::format("{} draws nothing at n={}: its word has no drawing symbol{}",
                       printable(system.name), generation_of(system), advice_on_drawing(job)));
}

void warn_of_bloated_figure(Job& job) {
  const Overview& overview = job.overview();
  if (!overview.is_bloated() || job.system().style.line_width) return;
  job.warn(
      fmt::format("{} sets a width of {:.3g}, which is more than the figure's size and hides it. "
                  "--line-width 12 scales its widths, to 12 pixels for the widest",
                  printable(job.system().name), overview.widest));
}

}  // namespace

void expect_numbers_of(const Output& output, Job& source) {
  const Format& format = format_of(output);
  // A .glb keeps its distance from the origin apart from its vertices.
  if (format.holds != Holds::geometry || &format == &kGlbFormat)
    return source.range().expect(/*is_single=*/&format == &kGlbFormat);
  guard_rounding(source, output.precision == Precision::float32);
}

void warn_about_figure(Job& job) {
  if (job.draws_nothing()) warn_of_blank_figure(job);
  if (!job.figure().has_overview()) return;
  warn_of_bloated_figure(job);
  const Style& style = job.system().style;
  if (!job.features().is_3d && (has_eye(style) || style.sun || style.ground))
    job.warn(printable(job.system().name) +
             " is flat, so it has no --eye, --sun or --ground; a roll in its axiom, such as /(0), "
             "makes it 3D");
}

void write_outputs(Job& job, std::span<const Output> outputs, std::deque<OutputFile>& files) {
  bool draws = false;
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const Output& output = outputs[i];
    const Format& format = format_of(output);
    const OutputFile& file = files[i];
    if (format.is_binary && file.is_terminal()) {
      throw InputError(
          fmt::format("{} is binary; redirect it, or name a file with -o", format.name));
    }
    check_view(output.view);
    check_plants(job.options(), format);
    format.check(source_for(format, job), output, {.free_bytes = file.free_bytes()});
    draws |= format.holds != Holds::word && format.holds != Holds::population;
  }
  for (OutputFile& file : files) file.open();
  unless_begun([&] { return std::ranges::any_of(files, &OutputFile::has_sent_bytes); },
               [&] {
                 for (std::size_t i = 0; i < outputs.size(); ++i) {
                   const Format& format = format_of(outputs[i]);
                   Job& source = source_for(format, job);
                   expect_numbers_of(outputs[i], source);
                   format.write(source, outputs[i], files[i]);
                 }
                 if (draws) warn_about_figure(job);
               });
}

std::deque<OutputFile> draft_outputs(Job& job, std::span<const Output> outputs,
                                     bool keeps_checksums) {
  check_variations(outputs);
  std::deque<OutputFile> files;
  for (const Output& output : outputs) {
    format_of(output);  // A name without a format is the first thing to say.
    files.emplace_back(output.path, inputs_of(job.system()), keeps_checksums);
  }
  write_outputs(job, outputs, files);
  return files;
}

void export_outputs(Job& job, std::span<const Output> outputs) {
  for (OutputFile& file : draft_outputs(job, outputs, false)) file.commit();
}

void export_word(Job& job, const std::string& path, const Range& range) {
  OutputFile file(path, inputs_of(job.system()));
  unless_begun([&] { return file.has_sent_bytes(); },
               [&] {
                 job.word().spell(range, text_sink(job, file),
                                  {.bytes_per_text_byte = 1, .free_bytes = file.free_bytes()});
               });
  file.write("\n");
  file.commit();
}

void fill_pixels(Job& job, const View& view, const std::function<std::uint8_t*(ImageSize)>& room) {
  job.guard_picture();
  const Shot shot = job.shot(view, Medium::pixels);
  const Frame& frame = shot.frame;
  paint_rows(shot, rows_into(room({frame.width, frame.height, frame.channels()}), shot));
  warn_about_figure(job);
}

}  // namespace lsys
