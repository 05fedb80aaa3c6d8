// The instructions by which threads meet.

#include "virtual_gpu/fault.hpp"
#include "virtual_gpu/interpreter/handlers.hpp"

namespace lsys::vgpu {
namespace {

enum class Shuffle { up, down, butterfly, index };

template <Shuffle kMode>
void shuffle(const Instruction& instruction, Warp& warp, Lanes lanes) {
  const Register values = warp.operand(instruction, 1);
  for_each_lane(lanes, [&](unsigned lane) {
    const int own = static_cast<int>(lane);
    const int by = static_cast<int>(warp.operand(instruction, 2)[lane] & 31);
    const int packed = static_cast<int>(warp.operand(instruction, 3)[lane] & 0x1F1F);
    const int group = packed >> 8;
    const int limit = (own & group) | (packed & 31 & ~group);
    const int source = kMode == Shuffle::up          ? own - by
                       : kMode == Shuffle::down      ? own + by
                       : kMode == Shuffle::butterfly ? own ^ by
                                                     : (own & group) | (by & ~group);
    const bool is_valid = kMode == Shuffle::up ? source >= limit : source <= limit;
    const int from = is_valid ? source : own;
    warp.operand(instruction, 0)[lane] =
        (lanes >> from & 1) != 0 ? values[from] : 0x0101'0101'0101'0101U * kPoison;
    warp.registers[instruction.second_result][lane] = is_valid ? 1 : 0;
  });
}

enum class Vote { ballot, any, all };

template <Vote kMode>
void vote(const Instruction& instruction, Warp& warp, Lanes lanes) {
  Lanes ayes = 0;
  for_each_lane(lanes,
                [&](unsigned lane) { ayes |= (warp.operand(instruction, 1)[lane] & 1) << lane; });
  for_each_lane(lanes, [&](unsigned lane) {
    const Lanes members = lanes & warp.registers[instruction.base][lane];
    warp.operand(instruction, 0)[lane] = kMode == Vote::ballot ? ayes & members
                                         : kMode == Vote::any  ? Lanes{(ayes & members) != 0}
                                                               : Lanes{(ayes & members) == members};
  });
}

void active_mask(const Instruction& instruction, Warp& warp, Lanes lanes) {
  for_each_lane(lanes, [&](unsigned lane) { warp.operand(instruction, 0)[lane] = lanes; });
}

void nothing(const Instruction& /*instruction*/, Warp& /*warp*/, Lanes /*lanes*/) {}

void pass_warp_barrier(const Instruction& /*instruction*/, Warp& warp, Lanes /*lanes*/) {
  ++warp.warp_barriers;
}

void trap(const Instruction& /*instruction*/, Warp& warp, Lanes /*lanes*/) {
  fault("{} trapped", warp.launch->program.name);
}

}  // namespace

bool decode_warp_operation(Opcode& opcode, Instruction& instruction) {
  const std::string_view name = opcode.name;
  const auto among = [&](std::size_t members, Handler run) {
    instruction.flow = Flow::warp_sync;
    instruction.base = instruction.operands.at(members);
    instruction.run = run;
  };
  if (name == "shfl" && opcode.take("sync")) {
    if (opcode.take("up")) among(4, shuffle<Shuffle::up>);
    if (opcode.take("down")) among(4, shuffle<Shuffle::down>);
    if (opcode.take("bfly")) among(4, shuffle<Shuffle::butterfly>);
    if (opcode.take("idx")) among(4, shuffle<Shuffle::index>);
  } else if (name == "vote" && opcode.take("sync")) {
    if (opcode.take("ballot")) among(2, vote<Vote::ballot>);
    if (opcode.take("any")) among(2, vote<Vote::any>);
    if (opcode.take("all")) among(2, vote<Vote::all>);
  } else if ((name == "bar" || name == "barrier") && opcode.take("sync")) {
    instruction.flow = Flow::barrier;
    instruction.run = nothing;
    if (opcode.take("warp")) among(0, pass_warp_barrier);
  } else if ((name == "bar" || name == "barrier") && opcode.take("red") && opcode.take("or")) {
    instruction.flow = Flow::barrier;
    instruction.base = instruction.operands.at(2);
    instruction.run = nothing;
  } else if (name == "membar" || name == "fence" || name == "nanosleep") {
    opcode.modifiers.clear();
    instruction.run = nothing;
  } else if (name == "activemask" || name == "trap") {
    instruction.run = name == "trap" ? trap : active_mask;
  }
  return instruction.run != nullptr;
}

}  // namespace lsys::vgpu
