#pragma once

#include "grammar/grammar.hpp"

namespace lsys {

/// The turtle skips what follows a `%` up to the end of its branch. Where one successor holds both,
/// this turns those symbols into further `%`, so that nothing grows from them. It does so only if
/// the rest of the word cannot depend on them, and returns whether it changed any.
bool stunt_cut_branches(Grammar& grammar);

}  // namespace lsys
