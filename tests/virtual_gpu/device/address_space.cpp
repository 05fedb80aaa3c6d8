#include "virtual_gpu/device/address_space.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <string_view>

#include "virtual_gpu/fault.hpp"

namespace lsys::vgpu {
namespace {

constexpr std::size_t kReserved = std::size_t{1} << 40;
constexpr std::size_t kGap = 4096;  // Between allocations, so that an overrun reaches no other.

std::uint64_t reserved_start = 0;

void explain_bad_access(int signal, siginfo_t* info, void* /*context*/) {
  const std::string_view text =
      reinterpret_cast<std::uint64_t>(info->si_addr) - reserved_start < kReserved
          ? "virtual GPU: the host touched device memory\n"
      : info->si_code == SEGV_ACCERR
          ? "virtual GPU: the host touched pinned memory without waiting for its copy\n"
          : "";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, text.data(), text.size());
  static_cast<void>(std::signal(signal, SIG_DFL));  // The access is then tried again.
}

void* map_pages(std::size_t bytes, int protection) {
  void* const pages =
      mmap(nullptr, bytes, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (pages == MAP_FAILED) fault("the host has no room for {} bytes", bytes);
  return pages;
}

}  // namespace

void Allocation::note_use(std::uint64_t operation, bool writes) {
  if (last_write > operation || (writes && last_read > operation))
    fault("two streams use an allocation of {} bytes, and neither waits for the other", size);
  std::uint64_t& last = writes ? last_write : last_read;
  last = std::max(last, operation);
}

AddressSpace::AddressSpace() {
  reserved_start = reinterpret_cast<std::uint64_t>(map_pages(kReserved, PROT_NONE));
  struct sigaction action {};
  action.sa_sigaction = explain_bad_access;
  action.sa_flags = SA_SIGINFO;
  sigaction(SIGSEGV, &action, nullptr);
}

Allocation& AddressSpace::allocate(std::size_t bytes, std::byte* storage) {
  const std::uint64_t address = reserved_start + next_ + kGap;
  next_ += (bytes / kGap + 2) * kGap;
  if (next_ > kReserved) fault("it has run out of addresses");
  Allocation& made =
      allocations_.emplace(address, Allocation{address, bytes, storage}).first->second;
  if (storage != nullptr) std::memset(storage, kPoison, bytes);
  return made;
}

void AddressSpace::release(std::uint64_t address) {
  const auto found = allocations_.find(address);
  if (found == allocations_.end()) fault("{:#x} is freed, but is no allocation", address);
  allocations_.erase(found);
}

Allocation* AddressSpace::find(std::uint64_t address, std::size_t bytes) {
  auto after = allocations_.upper_bound(address);
  if (after == allocations_.begin()) return nullptr;
  Allocation& nearest = (--after)->second;
  if (!nearest.holds(address, bytes)) return nullptr;
  if (nearest.storage == nullptr) {  // Only now, since much is reserved and never used.
    nearest.owned.resize(nearest.size, std::byte{kPoison});
    nearest.storage = nearest.owned.data();
  }
  return &nearest;
}

bool AddressSpace::is_device_address(const void* address) const {
  return reinterpret_cast<std::uint64_t>(address) - reserved_start < kReserved;
}

void* AddressSpace::allocate_pinned(std::size_t bytes) {
  void* const pages = std::memset(map_pages(bytes, PROT_READ | PROT_WRITE), kPoison, bytes);
  pinned_.emplace(static_cast<std::byte*>(pages), Pinned{bytes});
  return pages;
}

void AddressSpace::release_pinned(void* address) {
  const auto found = pinned_.find(address);
  if (found == pinned_.end()) fault("{} is freed, but is not pinned memory", address);
  munmap(address, found->second.size);
  pinned_.erase(found);
}

bool AddressSpace::is_pinned(const void* address, std::size_t bytes) const {
  auto after = pinned_.upper_bound(address);
  if (after == pinned_.begin()) return false;
  const auto& [start, block] = *--after;
  if (address >= start + block.size) return false;
  if (static_cast<const std::byte*>(address) + bytes > start + block.size)
    fault("a copy of {} bytes runs past the end of pinned memory", bytes);
  return true;
}

void AddressSpace::begin_download(const void* pinned) {
  auto& [start, block] = *--pinned_.upper_bound(pinned);
  ++block.copies;
  mprotect(start, block.size, PROT_NONE);
}

void AddressSpace::finish_download(void* pinned, const void* from, std::size_t bytes) {
  auto& [start, block] = *--pinned_.upper_bound(pinned);
  mprotect(start, block.size, PROT_READ | PROT_WRITE);
  std::memcpy(pinned, from, bytes);
  if (--block.copies > 0) mprotect(start, block.size, PROT_NONE);
}

}  // namespace lsys::vgpu
