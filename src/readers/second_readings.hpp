// Text that can be read in two ways keeps its plain meaning, and gets a warning with the other.
#pragma once

#include <string>

#include "readers/alphabet.hpp"
#include "readers/text/layouts.hpp"

namespace lsys {

void warn_of_second_readings(const System& system, const GivenSettings& given,
                             const Alphabet& alphabet, const Reading& reading);

/// `if_degrees` says how to write an angle that is meant in degrees.
std::string advice_on_radians(double angle, std::string_view if_degrees);

}  // namespace lsys
