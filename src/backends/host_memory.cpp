#include "backends/host_memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <new>

#include "kernels/base/simd.hpp"

namespace lsys {
namespace {

// Large buffers come straight from the kernel, so that freeing them lowers the resident size.
constexpr std::size_t kLarge = std::size_t{1} << 20;
constexpr std::size_t kMostSpares = 6;
constexpr std::size_t kLargestSpare = 4 * kLarge;
constexpr std::align_val_t kCacheLine{64};

/// The kernel aligns a mapping for huge pages only if its size is a multiple of theirs.
std::size_t mapped_size(std::size_t bytes) {
  constexpr std::size_t kHugePage = std::size_t{1} << 21;
  return bytes < 4 * kHugePage ? bytes : (bytes + kHugePage - 1) / kHugePage * kHugePage;
}

template <class Work>
void in_parts(Workers& workers, std::size_t bytes, const Work& work) {
  constexpr std::size_t kPart = std::size_t{1} << 17;
  workers.for_each((bytes + kPart - 1) / kPart, [&](std::size_t part) {
    work(part * kPart, std::min(kPart, bytes - part * kPart));
  });
}

}  // namespace

void advise_huge_pages(void* address, std::size_t bytes) {
  const auto page = static_cast<std::size_t>(getpagesize());
  if (bytes >= kLarge && std::align(page, page, address, bytes) != nullptr)
    madvise(address, bytes / page * page, MADV_HUGEPAGE);
}

void copy_out_of_cache(Workers& workers, void* to, std::span<const std::byte> from) {
  in_parts(workers, from.size(), [&](std::size_t at, std::size_t size) {
    kernels::copy_bypassing_cache(static_cast<std::byte*>(to) + at, &from[at], size);
    kernels::finish_streaming_stores();
  });
}

void HostMemory::copy(void* to, const void* from, std::size_t bytes) {
  in_parts(workers_, bytes, [&](std::size_t at, std::size_t size) {
    std::memcpy(static_cast<std::byte*>(to) + at, static_cast<const std::byte*>(from) + at, size);
  });
}

void HostMemory::zero(void* to, std::size_t bytes) {
  in_parts(workers_, bytes, [&](std::size_t at, std::size_t size) {
    std::memset(static_cast<std::byte*>(to) + at, 0, size);
  });
}

HostMemory::~HostMemory() {
  for (const std::span<std::byte> spare : spares_) munmap(spare.data(), spare.size());
}

void* HostMemory::acquire(std::size_t bytes, kernels::Location location) {
  void* address = nullptr;
  spares_.reserve(kMostSpares);  // Giving back must not throw.
  if (const auto spare = std::ranges::find(spares_, bytes, &std::span<std::byte>::size);
      spare != spares_.end()) {
    address = spare->data();
    spares_.erase(spare);
  } else if (bytes < kLarge) {
    address = ::operator new(bytes, kCacheLine);
  } else {
    address = mmap(nullptr, mapped_size(bytes), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS,
                   -1, 0);
    if (address == MAP_FAILED) throw std::bad_alloc();
    madvise(address, mapped_size(bytes),
            location == kernels::Location::sparse ? MADV_NOHUGEPAGE : MADV_HUGEPAGE);
  }
  if (poisoned_) std::memset(address, 0xA5, bytes);
  return address;
}

// The first touch of a page costs as much as a pass over it, so a growing word keeps its pages.
void* HostMemory::extend(void* address, std::size_t bytes, std::size_t new_bytes) {
  if (bytes < kLarge || poisoned_) return nullptr;
  void* const moved = mremap(address, mapped_size(bytes), mapped_size(new_bytes), MREMAP_MAYMOVE);
  return moved == MAP_FAILED ? nullptr : moved;
}

void HostMemory::give_back(void* address, std::size_t bytes,
                           kernels::Location /*location*/) noexcept {
  if (bytes < kLarge) {
    ::operator delete(address, kCacheLine);
  } else if (bytes <= std::min(kLargestSpare, budget() / 4 / kMostSpares) &&
             spares_.size() < spares_.capacity()) {
    spares_.emplace_back(static_cast<std::byte*>(address), bytes);
  } else {
    munmap(address, mapped_size(bytes));
  }
}

}  // namespace lsys
