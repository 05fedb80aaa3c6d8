// The device's memory and the host's pinned memory, each watched for misuse.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

namespace lsys::vgpu {

inline constexpr int kPoison = 0xA5;

struct Allocation {
  std::uint64_t address;
  std::size_t size;
  std::byte* storage;
  std::vector<std::byte> owned{};
  // The latest operations, in the order of their issue, that have read it and written it.
  std::uint64_t last_read = 0;
  std::uint64_t last_write = 0;

  bool holds(std::uint64_t first, std::size_t bytes) const {
    return first - address < size && bytes <= size - (first - address);
  }
  std::byte* at(std::uint64_t first) const { return storage + (first - address); }

  /// Streams run as late as they may, so an operation that runs after a later one is not ordered
  /// with it. That is a fault if either writes.
  void note_use(std::uint64_t operation, bool writes);
};

/// Device addresses lie in pages that the host cannot touch, and are not soon used again.
class AddressSpace {
 public:
  AddressSpace();

  /// Poisoned. With `storage`, that holds the bytes.
  Allocation& allocate(std::size_t bytes, std::byte* storage = nullptr);
  void release(std::uint64_t address);
  /// Null unless one allocation holds all those bytes.
  Allocation* find(std::uint64_t address, std::size_t bytes);
  bool is_device_address(const void* address) const;

  void* allocate_pinned(std::size_t bytes);
  void release_pinned(void* address);
  /// Running past the end of a block is a fault.
  bool is_pinned(const void* address, std::size_t bytes) const;
  /// While a download to it is under way, the host may not touch a block of pinned memory.
  void begin_download(const void* pinned);
  /// Makes the copy, and ends that.
  void finish_download(void* pinned, const void* from, std::size_t bytes);

 private:
  struct Pinned {
    std::size_t size;
    unsigned copies = 0;
  };

  std::map<std::uint64_t, Allocation> allocations_;
  std::map<std::byte*, Pinned, std::less<>> pinned_;
  std::uint64_t next_ = 0;
};

}  // namespace lsys::vgpu
