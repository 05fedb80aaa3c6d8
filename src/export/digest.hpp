// What an output was made from, in a form that can be compared.
#pragma once

#include <string>
#include <string_view>

#include "lsys/render.hpp"

namespace lsys {

/// The same in every release, since it names files.
std::uint64_t hash_of_text(std::string_view text);

/// Sixteen hexadecimal digits. They tell texts apart, but are no defence against forgery.
std::string digest_of(std::string_view text);
std::string digest_of(const System& system);
/// Of all else that bears on the bytes, apart from their last bits.
std::string digest_of(const Output& output, const Options& options);

}  // namespace lsys
