// What the keys of other programs' layouts imply, once all of a text has been read.
#pragma once

#include <map>
#include <string>

#include "grammar/text.hpp"
#include "readers/reading.hpp"

namespace lsys {

/// Values by key. A constant's key is its name after a space.
using GivenSettings = std::map<std::string, Passage, std::less<>>;

void follow_layout(System& system, const GivenSettings& given, const Reading& reading);

}  // namespace lsys
