// What an output of a batch was made from, in a form that can be compared.
#pragma once

#include <string>
#include <string_view>

#include "batch/inputs.hpp"
#include "lsys/render.hpp"

namespace lsys {

/// Sixteen hexadecimal digits. They tell texts apart, but are no defence against forgery.
std::string digest_of(std::string_view text);
std::string digest_of(const System& system);
/// Of all else that bears on the bytes, apart from their last bits.
std::string digest_of(const Output& output, const Options& options);

/// What stays the same when an input is edited, or named by another path: a file's path from
/// `folder`, or a bundled name. Text from flags or a pipe has nothing but its digest.
std::string source_of(const BatchInput& input, const std::string& folder);

}  // namespace lsys
