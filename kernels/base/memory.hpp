// A back end's memory, and the buffers that own parts of it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <new>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "kernels/base/device_span.hpp"

namespace lsys::kernels {

class OverBudget : public std::bad_alloc {
 public:
  explicit OverBudget(const char* needed_for = nullptr) : purpose(needed_for) {}

  const char* purpose;  ///< A literal such as "its rules", where that is known.
};

enum class Location {
  device,  ///< What the passes work in.
  sparse,  ///< The same, for scratch space of which little is ever touched.
  host,    ///< Host memory that downloads reach fast.
};

/// Counts every byte. Transfers are ordered with the passes.
///
/// Work is planned for the `budget`, so results depend on that alone. The `limit` may follow a
/// card's free memory: it decides only what fits, and how much of a pass runs at once.
class Memory {
 public:
  /// With `shared`, the host may read and write the device's memory in place.
  Memory(std::size_t budget, bool shared) : budget_(budget), shared_(shared) {}
  Memory(const Memory&) = delete;
  Memory& operator=(const Memory&) = delete;
  virtual ~Memory() = default;

  /// Frees `old`, which may be null, and returns a larger block. `old` is gone even if this throws.
  /// No contents carry over.
  void* replace(void* old, std::size_t old_bytes, std::size_t bytes, Location location) {
    const std::size_t others = used_ - old_bytes;
    const auto is_within = [&](std::size_t most) {
      return others <= most && bytes <= most - others;
    };
    const bool fits = is_within(budget_) || (!keeps_to_budget_ && is_within(limit()));
    void* address = fits && old != nullptr ? extend(old, old_bytes, bytes) : nullptr;
    if (address == nullptr) {
      if (old != nullptr) release(old, old_bytes, location);
      if (!fits) throw OverBudget();
      address = acquire(bytes, location);
      old_bytes = 0;
    }
    used_ += bytes - old_bytes;
    peak_ = std::max(peak_, used_);
    return address;
  }

  void release(void* address, std::size_t bytes, Location location) noexcept {
    give_back(address, bytes, location);
    used_ -= bytes;
  }

  bool is_shared() const { return shared_; }
  std::size_t used() const { return used_; }
  std::size_t peak() const { return peak_; }
  std::size_t budget() const { return budget_; }
  virtual std::size_t limit() { return budget_; }
  /// What further work may plan for: the rest of the budget, or a share of it once it is exceeded.
  std::size_t available() const { return used_ <= budget_ ? budget_ - used_ : budget_ / 4; }

  /// Whether `work` fits the budget. The answer is the same whatever the limit.
  template <class Work>
  bool fits_budget(const Work& work) {
    keeps_to_budget_ = true;
    const auto relax = [](bool* flag) { *flag = false; };
    const std::unique_ptr<bool, decltype(relax)> until_return(&keeps_to_budget_);
    try {
      work();
      return true;
    } catch (const OverBudget&) {
      return false;
    }
  }

  /// `from` may be freed as soon as this returns.
  virtual void upload(void* to, const void* from, std::size_t bytes) = 0;
  /// Waits for all earlier work.
  virtual void download(void* to, const void* from, std::size_t bytes) = 0;
  /// Starts a download that overlaps with later work, and returns a function that waits for it, on
  /// any thread. `from` must stay as it is until then.
  virtual std::function<void()> start_download(void* to, const void* from, std::size_t bytes) {
    download(to, from, bytes);
    return [] {};
  }
  virtual void copy(void* to, const void* from, std::size_t bytes) = 0;
  virtual void zero(void* to, std::size_t bytes) = 0;

  /// The CUDA stream that orders the work, if there is one.
  virtual void* stream() const { return nullptr; }

  template <class T>
  std::remove_const_t<T> read(DeviceSpan<T> span, std::size_t index) {
    std::remove_const_t<T> value{};
    download(&value, span.slice(index, 1).address(), sizeof(T));
    return value;
  }

 private:
  virtual void* acquire(std::size_t bytes, Location location) = 0;
  /// A larger block that takes over the pages of this one, or null if that cannot be had.
  virtual void* extend(void* /*address*/, std::size_t /*bytes*/, std::size_t /*new_bytes*/) {
    return nullptr;
  }
  virtual void give_back(void* address, std::size_t bytes, Location location) noexcept = 0;

  std::size_t budget_;
  bool shared_;
  bool keeps_to_budget_ = false;
  std::size_t used_ = 0;
  std::size_t peak_ = 0;
};

/// Never shrinks, so a pass that runs once a chunk stops allocating after the first few.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  explicit Buffer(Memory& memory, Location location = Location::device)
      : memory_(&memory), location_(location) {}
  Buffer(Memory& memory, std::span<const T> values) : Buffer(memory) { assign(values); }
  Buffer(Buffer&& other) noexcept : Buffer(*other.memory_, other.location_) { swap(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() { clear(); }

  /// The contents are undefined afterwards.
  DeviceSpan<T> resize(std::size_t size) {
    if (size > capacity_) {
      // Chunks vary a little in size. The slack spares an allocation each time that one is the
      // largest yet.
      const std::size_t capacity = capacity_ == 0 ? size : size + size / 8;
      size_ = 0;
      const std::size_t old_bytes = std::exchange(capacity_, 0) * sizeof(T);
      data_ = static_cast<T*>(memory_->replace(std::exchange(data_, nullptr), old_bytes,
                                               capacity * sizeof(T), location_));
      capacity_ = capacity;
    }
    size_ = size;
    return span();
  }

  DeviceSpan<T> zeroed(std::size_t size) {
    resize(size);
    if (size > 0) memory_->zero(data_, size * sizeof(T));
    return span();
  }

  DeviceSpan<T> assign(std::span<const T> values) {
    resize(values.size());
    if (!values.empty()) memory_->upload(data_, values.data(), values.size_bytes());
    return span();
  }

  /// Makes room for at least `size` elements. The old ones stay at the front, or move to the back.
  void grow(std::size_t size, bool keep_at_back = false) {
    if (size <= size_) return;
    Buffer larger(*memory_);
    larger.resize(std::max(size, std::min(2 * size_, memory_->available() / sizeof(T) / 2)));
    const std::size_t at = keep_at_back ? larger.size_ - size_ : 0;
    if (size_ > 0) memory_->copy(larger.data_ + at, data_, size_ * sizeof(T));
    swap(larger);
  }

  void clear() noexcept {
    if (data_ != nullptr) memory_->release(data_, capacity_ * sizeof(T), location_);
    data_ = nullptr;
    size_ = capacity_ = 0;
  }

  DeviceSpan<T> span() const { return DeviceSpan<T>::adopt(data_, size_); }
  std::size_t size() const { return size_; }

 private:
  void swap(Buffer& other) noexcept {
    std::swap(memory_, other.memory_);
    std::swap(location_, other.location_);
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  Memory* memory_;
  Location location_;
  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

/// Lets the host read device memory: in place where it can, else through a staged copy.
template <class T>
class HostReader {
 public:
  explicit HostReader(Memory& memory) : memory_(memory), staged_(memory, Location::host) {}

  /// Valid until the next call, or until `values` change.
  std::span<const T> read(DeviceSpan<const T> values) { return start_reading(values)(); }

  /// As `read`, overlapped with later work. Calling the result, on any thread, waits for the
  /// values.
  std::function<std::span<const T>()> start_reading(DeviceSpan<const T> values) {
    if (memory_.is_shared() || values.empty())
      return [values] { return std::span(values.address(), values.size()); };
    const std::span<T> copy(staged_.resize(values.size()).address(), values.size());
    return [copy, wait = memory_.start_download(copy.data(), values.address(), copy.size_bytes())] {
      wait();
      return std::span<const T>(copy);
    };
  }

 private:
  Memory& memory_;
  Buffer<T> staged_;
};

}  // namespace lsys::kernels
