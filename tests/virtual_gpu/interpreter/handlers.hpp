// Each function sets up `instruction` if the opcode is of its kind, and else returns false.
#pragma once

#include <functional>

#include "virtual_gpu/interpreter/program.hpp"

namespace lsys::vgpu {

/// Gives a register that holds that value in every lane.
using ConstantMaker = std::function<RegisterId(std::uint64_t)>;

bool decode_arithmetic(Opcode& opcode, Instruction& instruction, const ConstantMaker& constant);
/// `space` is that of the variable that the address names, or else global.
bool decode_memory_access(Opcode& opcode, Instruction& instruction, Space space);
bool decode_warp_operation(Opcode& opcode, Instruction& instruction);

/// Sets operand 0 to operand 1 plus `offset`.
void add_offset(const Instruction& instruction, Warp& warp, Lanes lanes);
/// Copies `offset` bytes of local memory, from the address in operand 1 to that in operand 0.
void copy_local(const Instruction& instruction, Warp& warp, Lanes lanes);

}  // namespace lsys::vgpu
