// Compiling the expressions of parametric rules.
#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "grammar/text.hpp"
#include "grammar/text_fault.hpp"
#include "kernels/rewrite/instruction.hpp"
#include "lsys/system.hpp"

namespace lsys {

using Program = std::vector<kernels::Instruction>;

struct Scope {
  /// For each name, the instruction that loads it.
  std::map<std::string, kernels::Instruction, std::less<>> names;
  std::size_t locals = 0;          ///< The slots that local variables take.
  std::uint32_t* draws = nullptr;  ///< Numbers the random numbers. Without it there are none.
  std::span<const Function> functions{};
  const Scope* outer = nullptr;  ///< If set, it has the names that are not in this one.
  bool is_cpfg = false;          ///< There, `^` groups from the left, and a statement may be idle.
};

inline bool is_constant(const Program& program) {
  return program.size() == 1 && program[0].operand == kernels::Operand::constant;
}

bool draws_at_random(const Program& program);

/// The system's constants and functions, and `pi`. The system must outlive it.
Scope scope_of(const System& system);

/// Throws a TextFault, with an offset counted from `text` plus `offset`.
/// Constant parts are worked out at once, and must be finite.
Program compile_expression(std::string_view text, std::size_t offset, const Scope& scope);

/// The value of `chosen` where `test` loads a true one, and else that of `otherwise`. Both leave
/// the slots below `slot` alone, and `otherwise` that one too.
Program choose(kernels::Instruction test, Program chosen, const Program& otherwise,
               std::uint8_t slot);

/// Reads a definition such as "f(x) = x^2", for that scope. Throws a TextFault.
Function read_function(Passage definition, Scope scope);

/// The same, where the scope holds only constants.
double evaluate_constant(std::string_view text, std::size_t offset, const Scope& scope);

/// Whether `text` can name a parameter or a constant.
bool is_name(std::string_view text);

/// The end of the name that starts at `start`, or `start` where none does.
std::size_t end_of_name(std::string_view text, std::size_t start = 0);

/// The shortest digits that read back as `value`.
std::string format_parameter(double value);

}  // namespace lsys
