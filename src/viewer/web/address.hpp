// A view as the fields of a page's address: how it differs from the one that the server starts at.
#pragma once

#include <string>
#include <vector>

#include "viewer/viewport.hpp"

namespace lsys {

/// A name and a value. The name is `system`, `axiom`, `rules`, `seed`, `set.` and a constant's, or
/// that of a setting.
using Field = std::pair<std::string, std::string>;

std::vector<Field> address_of(Viewport& viewport, const System& served, const Options& options);

/// Throws an InputError that names the field.
void apply_field(const Field& field, Viewport& viewport);

}  // namespace lsys
