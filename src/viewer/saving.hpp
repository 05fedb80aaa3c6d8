// What both viewers can save: the system, or its figure in any format.
#pragma once

#include <atomic>
#include <deque>
#include <string>

#include "export/output_file.hpp"
#include "lsys/render.hpp"

namespace lsys {

/// The format that a name's extension picks. Throws an InputError that lists those there are.
std::string saved_format_of(const std::string& name);
bool holds_system(const std::string& format);

/// `wanted` has a format from `saved_format_of`, and may have flags for others too.
/// Throws Stopped soon after `is_cancelled` is set. `open_file` is called for each attempt.
void save(const System& system, const Options& options, const Output& wanted,
          const std::function<void(std::deque<OutputFile>& files)>& open_file,
          const std::atomic<bool>& is_cancelled);

/// Such as "dragon_n12".
std::string saved_stem_of(const System& system);

}  // namespace lsys
