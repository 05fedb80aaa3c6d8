#pragma once

#include <deque>
#include <span>

#include "export/format.hpp"
#include "job/job.hpp"
#include "lsys/render.hpp"

namespace lsys {

/// Checks all the outputs, writes them, and only then lets any appear.
void export_outputs(Job& job, std::span<const Output> outputs);

/// The same, but leaves it to the caller to commit them.
std::deque<OutputFile> draft_outputs(Job& job, std::span<const Output> outputs,
                                     bool keeps_checksums);

/// The same, into files that the caller has made, one for each output.
void write_outputs(Job& job, std::span<const Output> outputs, std::deque<OutputFile>& files);

/// Has the job that an output is written from refuse numbers that the output cannot hold.
void expect_numbers_of(const Output& output, Job& source);

/// After drawing it: of one that is blank, or drowned in its widths.
void warn_about_figure(Job& job);

/// Writes part of the word and a newline.
void export_word(Job& job, const std::string& path, const Range& range);

/// The job to check and write. A picture applies a range of segments itself, along with its view.
inline Job& source_for(const Format& format, Job& job) {
  return format.holds == Holds::geometry ? job.selection() : job;
}

/// See lsys::fill_image.
void fill_pixels(Job& job, const View& view, const std::function<std::uint8_t*(ImageSize)>& room);

}  // namespace lsys
