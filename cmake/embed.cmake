# Writes a source file that defines `std::span<const EmbeddedFile> FUNCTION()` over the given files.
# It runs when CMake configures, and again whenever one of them changes.
function(lsys_embed output function)
  set(names "")
  foreach(path IN LISTS ARGN)
    get_filename_component(name "${path}" NAME_WLE)
    list(APPEND names "${name}")
    file(READ "${path}" digits HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" text_of_${name} "${digits}")
    file(SIZE "${path}" size_of_${name})
  endforeach()
  list(SORT names)
  set(entries "")
  foreach(name IN LISTS names)
    string(APPEND entries "      {\"${name}\", {\"${text_of_${name}}\", ${size_of_${name}}}},\n")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  file(CONFIGURE OUTPUT "${output}" @ONLY CONTENT [[
#include "readers/embedded_file.hpp"

namespace lsys {

std::span<const EmbeddedFile> @function@() {
  static constexpr EmbeddedFile kFiles[] = {
@entries@  };
  return kFiles;
}

}  // namespace lsys
]])
endfunction()
