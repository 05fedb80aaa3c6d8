// What each setting of the .lsys format does to a system.
#pragma once

#include <functional>
#include <map>
#include <string_view>

#include "grammar/text.hpp"
#include "lsys/system.hpp"

namespace lsys {

/// It throws a TextFault, or an InputError with the cause alone.
using Setter = std::function<void(System&, Excerpt)>;

/// By key, for the settings that hold no word to rewrite.
const std::map<std::string_view, Setter>& setters();

/// An expression of the system's constants, perhaps in quotes or with its unit.
double number_of(const System& system, Excerpt value);

}  // namespace lsys
