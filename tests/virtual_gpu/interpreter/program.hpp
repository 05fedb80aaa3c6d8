// A kernel, decoded once, and the state of a warp that runs it.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "virtual_gpu/device/address_space.hpp"
#include "virtual_gpu/device/report.hpp"
#include "virtual_gpu/interpreter/shared_memory.hpp"

namespace lsys::vgpu {

inline constexpr unsigned kWarpSize = 32;

/// A bit for each thread of a warp.
using Lanes = std::uint32_t;
inline constexpr Lanes kAllLanes = ~Lanes{0};

template <class Visit>
void for_each_lane(Lanes lanes, const Visit& visit) {
  for (; lanes != 0; lanes &= lanes - 1) visit(static_cast<unsigned>(std::countr_zero(lanes)));
}

/// Every operand is a register: constants and such as %tid have their own. The bits above its width
/// mean nothing.
struct alignas(64) Register : std::array<std::uint64_t, kWarpSize> {};
using RegisterId = std::uint32_t;

enum SpecialRegister : RegisterId {
  kUnused,
  kThreadId,
  kBlockId,
  kBlockSize,
  kGridSize,
  kCarry,
  kSpecialRegisters
};

/// A generic address has its space in the top byte.
enum class Space : std::uint8_t { global, shared, local, parameters };

inline std::uint64_t window_of(Space space) {
  return std::uint64_t{static_cast<std::uint8_t>(space)} << 56;
}

enum class Flow : std::uint8_t {
  onward,
  branch,    ///< To `offset`.
  indirect,  ///< To the place in its first operand.
  exit,
  warp_sync,  ///< It runs once all the lanes named in `base` have arrived.
  barrier,    ///< With a `base`, its first operand learns whether that is set in any thread.
};

struct Warp;
struct Instruction;
using Handler = void (*)(const Instruction& instruction, Warp& warp, Lanes lanes);

struct Instruction {
  Handler run = nullptr;
  Flow flow = Flow::onward;
  bool is_fp64 = false;
  bool runs_if = true;
  RegisterId guard = kUnused;
  std::array<RegisterId, 6> operands{};  ///< As written, with vectors spread out and no address.
  std::array<std::uint8_t, 6> spare_bits{};  ///< 64 less the width that each is read in.
  RegisterId second_result = kUnused;        ///< The one after a '|'.

  // An access is `count` elements of `size` bytes, at the low bits of `base` plus `offset`.
  RegisterId base = kUnused;
  std::uint8_t base_spare_bits = 0;
  std::uint8_t size = 0;
  std::uint8_t count = 1;
  bool leads_with_vector = false;
  std::uint64_t offset = 0;
};

/// The functions that a kernel calls come before it, each with registers and local memory of its
/// own.
struct Program {
  std::string name;
  std::vector<Instruction> code;
  std::uint32_t entry = 0;
  RegisterId registers = kSpecialRegisters;
  std::vector<std::pair<RegisterId, Register>> constants;

  struct Parameter {
    std::size_t offset;
    std::size_t bytes;
  };
  std::vector<Parameter> parameters;
  std::size_t parameter_bytes = 0;
  std::size_t local_bytes = 0;
  std::size_t stack_bytes = 0;  ///< The same without the arguments of calls.
  std::size_t shared_bytes = 0;
  unsigned most_threads = 1024;
  bool has_barriers = false;
  bool polls_memory = false;  ///< Whether it reads what other blocks may be writing.
};

/// What all the warps of one launch share.
struct Launch {
  const Program& program;
  std::span<std::byte> parameters;
  AddressSpace& memory;
  Counters& counters;
  std::uint64_t operation;  ///< Its number, in the order of issue.
  std::vector<Allocation*> last_touched =
      std::vector<Allocation*>(program.code.size());  ///< By instruction.
};

struct Warp {
  Launch* launch = nullptr;
  std::vector<Register> registers;
  std::vector<std::byte> local;  ///< Lane after lane.
  SharedMemory* shared = nullptr;
  std::uint32_t block_barriers = 0;  ///< How many it has passed.
  std::uint32_t warp_barriers = 0;

  Register& operand(const Instruction& instruction, std::size_t i) {
    return registers[instruction.operands[i]];
  }
};

/// An instruction's name, split at its dots. What no one takes from it is an error.
class Opcode {
 public:
  explicit Opcode(std::string_view text);

  std::string_view name;
  std::vector<std::string_view> types;
  std::vector<std::string_view> modifiers;

  /// Whether it had that modifier.
  bool take(std::string_view modifier) { return std::erase(modifiers, modifier) > 0; }
};

}  // namespace lsys::vgpu
