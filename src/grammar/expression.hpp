// Compiling the expressions of parametric rules.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "grammar/text_fault.hpp"
#include "kernels/rewrite/instruction.hpp"
#include "lsys/system.hpp"

namespace lsys {

using Program = std::vector<kernels::Instruction>;

/// For each name, the instruction that loads it.
using Scope = std::map<std::string, kernels::Instruction, std::less<>>;

/// The system's constants, and `pi`.
Scope scope_of(const System& system);

/// Throws a TextFault, with an offset counted from `text` plus `offset`.
/// Constant parts are worked out at once, and must be finite.
Program compile_expression(std::string_view text, std::size_t offset, const Scope& scope);

/// The same, where the scope holds only constants.
double evaluate_constant(std::string_view text, std::size_t offset, const Scope& scope);

/// Whether `text` can name a parameter or a constant.
bool is_name(std::string_view text);

/// The shortest digits that read back as `value`.
std::string format_parameter(double value);

}  // namespace lsys
