#pragma once

#include <span>

#include "job/job.hpp"
#include "lsys/render.hpp"

namespace lsys {

/// Checks all the outputs, writes them, and only then lets any appear.
void export_outputs(Job& job, std::span<const Output> outputs);

/// Writes part of the word and a newline.
void export_word(Job& job, const std::string& path, const Range& range);

}  // namespace lsys
