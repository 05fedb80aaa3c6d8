#include "engine/backends/host_memory.hpp"

#include <sys/mman.h>

#include <cstring>
#include <new>

namespace lsys {
namespace {

// Large buffers come straight from the kernel, so that freeing them lowers the resident size.
constexpr std::size_t kLarge = std::size_t{1} << 20;
constexpr std::align_val_t kCacheLine{64};

}  // namespace

void HostMemory::copy(void* to, const void* from, std::size_t bytes) {
  std::memcpy(to, from, bytes);
}

void HostMemory::zero(void* to, std::size_t bytes) { std::memset(to, 0, bytes); }

void* HostMemory::acquire(std::size_t bytes, kernels::Location location) {
  void* address = nullptr;
  if (bytes < kLarge) {
    address = ::operator new(bytes, kCacheLine);
  } else {
    address = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (address == MAP_FAILED) throw std::bad_alloc();
    // Only advice: the first touch of a huge page is several times faster, if all of it is used.
    madvise(address, bytes,
            location == kernels::Location::sparse ? MADV_NOHUGEPAGE : MADV_HUGEPAGE);
  }
  if (poisoned_) std::memset(address, 0xA5, bytes);
  return address;
}

void HostMemory::give_back(void* address, std::size_t bytes,
                           kernels::Location /*location*/) noexcept {
  if (bytes < kLarge) {
    ::operator delete(address, kCacheLine);
  } else {
    munmap(address, bytes);
  }
}

}  // namespace lsys
