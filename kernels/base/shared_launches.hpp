// A back end that puts its launches off, so that the same pass of many small jobs is one launch.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "kernels/base/scan.hpp"

namespace lsys::kernels {

template <class Work>
struct ItemsOfMany {
  DeviceSpan<const Work> works;
  DeviceSpan<const std::uint64_t> offsets;

  LSYS_DEVICE void operator()(std::size_t item) const {
    const std::size_t job = find_offset(offsets, item);
    works[job](item - offsets[job]);
  }
};

/// Each job's passes keep their order. Transfers are not put off, so until `flush` a job must not
/// read, reuse or free what its passes touch.
template <class Backend>
class SharedLaunches {
 public:
  static constexpr bool kIsCpu = Backend::kIsCpu;
  static constexpr bool kPutsOff = true;

  explicit SharedLaunches(Backend& backend) : backend_(backend) {}

  const TileSizes& sizes() const { return backend_.sizes(); }

  void start_job() { next_ = 0; }

  template <class Work>
  void for_each(std::size_t count, std::size_t /*weight*/, const Work& work) {
    if (count == 0) return;
    LaunchOf<Work>* launch = nullptr;
    for (; launch == nullptr; ++next_) {
      if (next_ == launches_.size()) launches_.push_back(std::make_unique<LaunchOf<Work>>());
      launch = dynamic_cast<LaunchOf<Work>*>(launches_[next_].get());
    }
    launch->works.push_back(work);
    launch->offsets.push_back(launch->offsets.back() + count);
  }

  void flush() {
    for (const auto& launch : std::exchange(launches_, {})) launch->run(backend_);
  }

 private:
  struct Launch {
    virtual ~Launch() = default;
    virtual void run(Backend& backend) const = 0;
  };

  template <class Work>
  struct LaunchOf final : Launch {
    std::vector<Work> works;
    std::vector<std::uint64_t> offsets{0};

    void run(Backend& backend) const override {
      const Buffer<Work> all(backend.memory(), works);
      const Buffer<std::uint64_t> starts(backend.memory(), offsets);
      backend.for_each(offsets.back(), 64, ItemsOfMany<Work>{all.span(), starts.span()});
    }
  };

  Backend& backend_;
  std::vector<std::unique_ptr<Launch>> launches_;
  std::size_t next_ = 0;  // The first launch that the present job may join.
};

}  // namespace lsys::kernels
