#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "grammar/source_map.hpp"
#include "lsys/system.hpp"

namespace lsys {

/// One system of a batch, or the reason why it could not be read.
struct BatchInput {
  std::string origin;  ///< The path or name that it was given by.
  std::string stem;    ///< For its outputs. No other input's is the same, in any letter case.
  std::optional<System> system;
  std::string error;
};

std::string with_hash(const std::string& stem, std::uint64_t hash);

/// Each argument is a file, a bundled system, or a folder to search for .json, .lsys and .l files.
/// A file that is named twice counts once. A library gives each of its entries, unless `entry`
/// names one.
std::vector<BatchInput> gather_inputs(const std::vector<std::string>& arguments,
                                      const std::string& entry, const WarningSink& warn,
                                      const Presets& presets);

/// What stays the same when an input is edited, or named by another path: a file's path from
/// `folder`, or a bundled name. Text from flags or a pipe has nothing but its digest.
std::string source_of(const BatchInput& input, const std::string& folder);

}  // namespace lsys
