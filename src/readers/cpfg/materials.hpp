#pragma once

#include "readers/reading.hpp"

namespace lsys {

/// Takes the colours and the background from the .mat or the .map beside a model. Returns false if
/// there is none. Throws an InputError that names a faulty one.
bool read_materials(const Reading& model, Style& style);

}  // namespace lsys
