// Loads, stores and atomics, each checked for bounds and alignment.

#include <algorithm>
#include <cstring>
#include <utility>

#include "virtual_gpu/fault.hpp"
#include "virtual_gpu/interpreter/handlers.hpp"
#include "virtual_gpu/interpreter/ptx_module.hpp"

namespace lsys::vgpu {
namespace {

constexpr std::uint64_t kSectorBytes = 32;

[[noreturn]] void report_access(const char* problem, bool writes, std::size_t bytes,
                                std::uint64_t address, Warp& warp, unsigned lane) {
  fault("{} {} of {} bytes at {:#x}, by thread {} of block {} of {}", problem,
        writes ? "write" : "read", bytes, address, warp.registers[kThreadId][lane],
        warp.registers[kBlockId][lane], warp.launch->program.name);
}

std::span<std::byte> bytes_of(Space space, Warp& warp, unsigned lane) {
  const std::size_t local_bytes = warp.launch->program.local_bytes;
  if (space == Space::local) return {warp.local.data() + lane * local_bytes, local_bytes};
  if (space == Space::shared) return warp.shared->bytes();
  return space == Space::parameters ? warp.launch->parameters : std::span<std::byte>();
}

void check_for_race(Access kind, std::size_t bytes, std::uint64_t at, Warp& warp, unsigned lane) {
  const auto thread = static_cast<std::uint32_t>(warp.registers[kThreadId][lane]);
  const auto rival =
      warp.shared->note(at, bytes, kind, {thread, warp.block_barriers, warp.warp_barriers});
  if (rival)
    fault("a race in shared memory at byte {}, between threads {} and {} of {}", at, *rival, thread,
          warp.launch->program.name);
}

/// Checks and counts each lane's access, and calls `use(lane, bytes)`.
template <class Use>
void access(const Instruction& instruction, Warp& warp, Lanes lanes, Access kind, const Use& use) {
  const bool writes = kind != Access::read;
  Launch& launch = *warp.launch;
  Allocation*& allocation = launch.last_touched[&instruction - launch.program.code.data()];
  const std::size_t bytes = std::size_t{instruction.size} * instruction.count;
  const Register& bases = warp.registers[instruction.base];
  std::array<std::uint64_t, kWarpSize> sectors;
  std::size_t touched = 0;
  std::uint64_t highest = 0;
  std::size_t requested = 0;
  std::array<std::int32_t, kWarpSize> in_shared;
  bool uses_shared = false;
  for_each_lane(lanes, [&](unsigned lane) {
    const unsigned spare_bits = instruction.base_spare_bits;
    const std::uint64_t address =
        (static_cast<std::int64_t>(bases[lane] << spare_bits) >> spare_bits) + instruction.offset;
    if ((address & (bytes - 1)) != 0)
      report_access("a misaligned", writes, bytes, address, warp, lane);
    if (const auto space = static_cast<Space>(address >> 56); space != Space::global) {
      const std::span<std::byte> all = bytes_of(space, warp, lane);
      const std::uint64_t at = address - window_of(space);
      if (at + bytes > all.size() || (writes && space == Space::parameters))
        report_access("an out-of-bounds", writes, bytes, address, warp, lane);
      if (space == Space::local) launch.counters.local_bytes += bytes;
      if (space == Space::shared) {
        check_for_race(kind, bytes, at, warp, lane);
        if (!std::exchange(uses_shared, true)) in_shared.fill(-1);
        in_shared[lane] = static_cast<std::int32_t>(at);
      }
      return use(lane, &all[at]);
    }
    if (allocation == nullptr || !allocation->holds(address, bytes)) {
      allocation = launch.memory.find(address, bytes);
      if (allocation == nullptr)
        report_access("an out-of-bounds", writes, bytes, address, warp, lane);
      allocation->note_use(launch.operation, writes);
    }
    use(lane, allocation->at(address));
    requested += bytes;
    const std::uint64_t sector = address / kSectorBytes;
    if (sector > highest || (sector != sectors[touched - 1] &&
                             std::count(sectors.begin(), sectors.begin() + touched, sector) == 0))
      sectors[touched++] = sector;
    highest = std::max(highest, sector);
  });
  if (uses_shared) {
    ++launch.counters.shared_accesses;
    launch.counters.bank_conflicts += bank_conflicts(in_shared, bytes);
  }
  launch.counters.bytes_moved += touched * kSectorBytes;
  launch.counters.bytes_requested += std::min(requested, touched * kSectorBytes);
}

template <class Element>
void load(const Instruction& instruction, Warp& warp, Lanes lanes) {
  access(instruction, warp, lanes, Access::read, [&](unsigned lane, const std::byte* from) {
    for (unsigned i = 0; i < instruction.count; ++i) {
      Element element{};
      std::memcpy(&element, from + i * sizeof element, sizeof element);
      // NOLINTNEXTLINE(bugprone-signed-char-misuse): a signed load extends its sign.
      warp.operand(instruction, i)[lane] = static_cast<std::uint64_t>(element);
    }
  });
}

/// A kernel's parameter, by name, is the same in every lane.
template <class Element>
void load_parameter(const Instruction& instruction, Warp& warp, Lanes lanes) {
  const int first = std::countr_zero(lanes);
  load<Element>(instruction, warp, 1U << first);
  for (unsigned i = 0; i < instruction.count; ++i) {
    Register& loaded = warp.operand(instruction, i);
    if (lanes == kAllLanes) {
      loaded.fill(std::uint64_t{loaded[first]});
    } else {
      for_each_lane(lanes, [&](unsigned lane) { loaded[lane] = loaded[first]; });
    }
  }
}

template <class Element>
void store(const Instruction& instruction, Warp& warp, Lanes lanes) {
  access(instruction, warp, lanes, Access::write, [&](unsigned lane, std::byte* to) {
    for (unsigned i = 0; i < instruction.count; ++i)
      std::memcpy(to + i * sizeof(Element), &warp.operand(instruction, i)[lane], sizeof(Element));
  });
}

template <class Element, class Operation>
Handler atomically(Operation /*operation*/) {
  return [](const Instruction& instruction, Warp& warp, Lanes lanes) {
    access(instruction, warp, lanes, Access::atomic, [&](unsigned lane, std::byte* place) {
      Element old{};
      std::memcpy(&old, place, sizeof old);
      const auto source = [&](std::size_t i) {
        return static_cast<Element>(warp.operand(instruction, i)[lane]);
      };
      const Element updated = Operation{}(old, source(1), source(2));
      std::memcpy(place, &updated, sizeof updated);
      warp.operand(instruction, 0)[lane] = static_cast<std::uint64_t>(old);
    });
  };
}

template <class T>
Handler handler_for(Opcode& opcode, bool is_uniform) {
  if (opcode.name == "ld") return is_uniform ? load_parameter<T> : load<T>;
  if (opcode.name == "st") return store<T>;
  if constexpr (sizeof(T) >= 4) {
    if (opcode.types[0][0] == 'f') return nullptr;  // Their order would decide the result.
    if (opcode.take("add"))
      return atomically<T>(
          [](T old, T a, T /*b*/) { return static_cast<T>(static_cast<std::uint64_t>(old) + a); });
    if (opcode.take("max"))
      return atomically<T>([](T old, T a, T /*b*/) { return std::max(old, a); });
    if (opcode.take("min"))
      return atomically<T>([](T old, T a, T /*b*/) { return std::min(old, a); });
    if (opcode.take("or")) return atomically<T>([](T old, T a, T /*b*/) { return old | a; });
    if (opcode.take("exch")) return atomically<T>([](T /*old*/, T a, T /*b*/) { return a; });
    if (opcode.take("cas"))
      return atomically<T>([](T old, T a, T b) { return old == a ? b : old; });
  }
  return nullptr;
}

template <class Signed>
Handler by_sign(Opcode& opcode, bool is_uniform) {
  return opcode.types[0][0] == 's' ? handler_for<Signed>(opcode, is_uniform)
                                   : handler_for<std::make_unsigned_t<Signed>>(opcode, is_uniform);
}

}  // namespace

bool decode_memory_access(Opcode& opcode, Instruction& instruction, Space space) {
  const std::string_view name = opcode.name;
  if (name != "ld" && name != "st" && name != "atom" && name != "red" && name != "cvta")
    return false;
  const bool is_uniform = space == Space::parameters;
  if (opcode.take("shared")) space = Space::shared;
  if (opcode.take("local")) space = Space::local;
  // A function's parameters are local, and are always reached by name.
  if (opcode.take("param") && space != Space::local) space = Space::parameters;
  // Memory here is one sequence of accesses, so orders, scopes and caches change nothing.
  for (const char* hint : {"global", "const", "nc", "ca", "cg", "cs", "wb", "volatile", "relaxed",
                           "acquire", "release", "gpu", "cta", "sys", "v2", "v4"})
    opcode.take(hint);
  if (name == "cvta") {
    instruction.offset = opcode.take("to") ? -window_of(space) : window_of(space);
    instruction.run = add_offset;
    return true;
  }
  if (name == "red")
    std::rotate(instruction.operands.rbegin(), instruction.operands.rbegin() + 1,
                instruction.operands.rend());
  instruction.offset += window_of(space);
  instruction.size = bits_of_type(opcode.types.at(0)) / 8;
  instruction.run = instruction.size == 1   ? by_sign<std::int8_t>(opcode, is_uniform)
                    : instruction.size == 2 ? by_sign<std::int16_t>(opcode, is_uniform)
                    : instruction.size == 4 ? by_sign<std::int32_t>(opcode, is_uniform)
                    : instruction.size == 8 ? by_sign<std::int64_t>(opcode, is_uniform)
                                            : nullptr;
  return instruction.run != nullptr;
}

void add_offset(const Instruction& instruction, Warp& warp, Lanes lanes) {
  for_each_lane(lanes, [&](unsigned lane) {
    warp.operand(instruction, 0)[lane] = warp.operand(instruction, 1)[lane] + instruction.offset;
  });
}

void copy_local(const Instruction& instruction, Warp& warp, Lanes lanes) {
  for_each_lane(lanes, [&](unsigned lane) {
    std::byte* const local = bytes_of(Space::local, warp, lane).data();
    std::memcpy(local + warp.operand(instruction, 0)[lane],
                local + warp.operand(instruction, 1)[lane], instruction.offset);
  });
}

}  // namespace lsys::vgpu
