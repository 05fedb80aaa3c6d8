// The first step of reading a paste: away with the marks of the page that it came from. Those are
// bullets, emphasis, the bars of a table, quotes around a predecessor, and arrows in words. A value
// that stands on the line below its key moves up.
#pragma once

#include <string>

#include "readers/alphabet.hpp"

namespace lsys {

/// It only overwrites bytes, so each that stays keeps its place for error messages. A mark that is
/// a symbol of the alphabet stays wherever a symbol can stand.
void remove_paste_marks(std::string& text, const Alphabet& alphabet);

}  // namespace lsys
