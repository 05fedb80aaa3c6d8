// A block's shared memory, watched for races and counted for bank conflicts.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace lsys::vgpu {

enum class Access : std::uint8_t { read, write, atomic };

/// A thread, and how many barriers it has passed.
struct Moment {
  std::uint32_t thread = 0;
  std::uint32_t block_barriers = 0;  ///< From 1, so that the default lies before every access.
  std::uint32_t warp_barriers = 0;
};

class SharedMemory {
 public:
  /// Poisoned, and with no history.
  void reset(std::size_t size);
  std::span<std::byte> bytes() { return bytes_; }

  /// Records an access. It races with another thread's if no barrier lies between them, unless both
  /// read or both are atomic. Returns that thread, if there is one.
  std::optional<unsigned> note(std::size_t first, std::size_t count, Access access,
                               const Moment& now);

 private:
  /// The accesses of one kind to one byte, since the last barrier of the block.
  struct Accesses {
    Moment latest;
    std::int16_t in_same_warp =
        -1;  ///< Another thread, with no barrier of the warp before `latest`.
    std::int16_t in_other_warp = -1;

    void add(const Moment& now);
    std::optional<unsigned> unordered_with(const Moment& now) const;
  };

  struct History {
    Accesses reads, writes, atomics;
  };

  std::vector<std::byte> bytes_;
  std::vector<History> histories_;
};

/// The extra turns that one access of a warp takes because its lanes want different words of the
/// same bank. `addresses` has an entry for each lane, negative for those that take no part.
unsigned bank_conflicts(std::span<const std::int32_t> addresses, std::size_t bytes_each);

}  // namespace lsys::vgpu
