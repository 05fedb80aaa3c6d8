#include "virtual_gpu/interpreter/shared_memory.hpp"

#include <algorithm>
#include <array>

#include "virtual_gpu/interpreter/program.hpp"

namespace lsys::vgpu {
namespace {

bool share_a_warp(unsigned thread, unsigned other) {
  return thread / kWarpSize == other / kWarpSize;
}

}  // namespace

void SharedMemory::reset(std::size_t size) {
  bytes_.assign(size, std::byte{kPoison});
  histories_.assign(size, {});
}

void SharedMemory::Accesses::add(const Moment& now) {
  const auto before = static_cast<std::int16_t>(latest.thread);
  if (latest.block_barriers != now.block_barriers) {
    in_same_warp = in_other_warp = -1;
  } else if (!share_a_warp(latest.thread, now.thread)) {
    in_same_warp = -1;
    in_other_warp = before;
  } else if (latest.warp_barriers != now.warp_barriers) {
    in_same_warp = -1;
  } else if (latest.thread != now.thread) {
    in_same_warp = before;
  }
  latest = now;
}

std::optional<unsigned> SharedMemory::Accesses::unordered_with(const Moment& now) const {
  if (latest.block_barriers != now.block_barriers) return std::nullopt;
  if (!share_a_warp(latest.thread, now.thread)) return latest.thread;
  if (in_other_warp >= 0) return in_other_warp;
  if (latest.warp_barriers != now.warp_barriers) return std::nullopt;
  if (latest.thread != now.thread) return latest.thread;
  return in_same_warp >= 0 ? std::optional<unsigned>(in_same_warp) : std::nullopt;
}

std::optional<unsigned> SharedMemory::note(std::size_t first, std::size_t count, Access access,
                                           const Moment& now) {
  for (auto& [reads, writes, atomics] : std::span(histories_).subspan(first, count)) {
    std::optional<unsigned> rival = writes.unordered_with(now);
    if (!rival && access != Access::read) rival = reads.unordered_with(now);
    if (!rival && access != Access::atomic) rival = atomics.unordered_with(now);
    if (rival) return rival;
    (access == Access::read ? reads : access == Access::write ? writes : atomics).add(now);
  }
  return std::nullopt;
}

// There are 32 banks, each 4 bytes wide. Wider accesses are served a half or a quarter of the warp
// at a time, and lanes that want the same word share it.
unsigned bank_conflicts(std::span<const std::int32_t> addresses, std::size_t bytes_each) {
  const std::size_t width = std::max<std::size_t>(bytes_each, 4);
  const std::size_t group = kWarpSize * 4 / width;
  unsigned conflicts = 0;
  for (std::size_t first = 0; first < addresses.size(); first += group) {
    std::array<std::size_t, kWarpSize> words{};
    std::array<unsigned, kWarpSize> turns{};
    std::size_t known = 0;
    unsigned most = 1;
    for (const std::int32_t address : addresses.subspan(first, group)) {
      const std::size_t word = static_cast<std::size_t>(address) / width;
      if (address < 0 || std::count(words.begin(), words.begin() + known, word) > 0) continue;
      words[known++] = word;
      most = std::max(most, ++turns[word % group]);
    }
    conflicts += most - 1;
  }
  return conflicts;
}

}  // namespace lsys::vgpu
