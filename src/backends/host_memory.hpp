#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "backends/workers.hpp"
#include "kernels/base/memory.hpp"

namespace lsys {

/// Only advice: the first touch of a huge page is several times faster, if all of it is used.
void advise_huge_pages(void* address, std::size_t bytes);

template <class T>
void reserve_huge_pages(std::vector<T>& items, std::size_t count) {
  items.reserve(count);
  advise_huge_pages(items.data(), count * sizeof(T));
}

/// Copies on all threads, to memory that will not be read soon.
void copy_out_of_cache(Workers& workers, void* to, std::span<const std::byte> from);

class HostMemory : public kernels::Memory {
 public:
  /// With `poisoned`, new memory holds garbage, as a device's does.
  HostMemory(Workers& workers, std::size_t budget, bool shared, bool poisoned)
      : Memory(budget, shared), workers_(workers), poisoned_(poisoned) {}
  HostMemory(const HostMemory&) = delete;
  HostMemory& operator=(const HostMemory&) = delete;
  ~HostMemory() override;

  void upload(void* to, const void* from, std::size_t bytes) override { copy(to, from, bytes); }
  void download(void* to, const void* from, std::size_t bytes) override { copy(to, from, bytes); }
  void copy(void* to, const void* from, std::size_t bytes) override;
  void zero(void* to, std::size_t bytes) override;

 private:
  void* acquire(std::size_t bytes, kernels::Location location) override;
  void* extend(void* address, std::size_t bytes, std::size_t new_bytes) override;
  void give_back(void* address, std::size_t bytes, kernels::Location location) noexcept override;

  Workers& workers_;
  bool poisoned_;
  // Some freed mappings, for a job that is like the last: fresh pages cost as much as a small
  // picture.
  std::vector<std::span<std::byte>> spares_;
};

}  // namespace lsys
