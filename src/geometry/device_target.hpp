#pragma once

#include <algorithm>
#include <functional>
#include <utility>

#include "backends/turtle_passes.hpp"
#include "lsys/device.hpp"

namespace lsys {

/// Fills arrays of `rows` segments that the sink may keep. The emit pass writes them in place,
/// except for a window that reaches beyond one.
template <class Line>
class DeviceTarget final : public SegmentTarget<Line> {
 public:
  using Sink = std::function<void(const DeviceSegments<Line>&)>;

  DeviceTarget(kernels::Memory& memory, const DeviceOptions& on, Sink sink)
      : memory_(memory), on_(on), sink_(std::move(sink)) {}

  kernels::SegmentArrays<Line> open(std::size_t count) override {
    is_staged_ = count > on_.rows - array_.count;
    window_ = is_staged_ ? staged_.resize(count) : DeviceSpan<Line>::adopt(next_row(), count);
    return {window_};
  }

  void close() override {
    for (std::size_t done = 0; done < window_.size();) {
      const std::size_t count = std::min(window_.size() - done, on_.rows - array_.count);
      if (is_staged_) memory_.copy(next_row(), window_.address() + done, count * sizeof(Line));
      done += count;
      array_.count += count;
      if (array_.count == on_.rows) hand_over();
    }
  }

  /// Hands over the array that is under way, even if that is empty.
  void hand_over() {
    array_.device = on_.device;
    array_.stream = memory_.stream();
    array_.order_before = memory_.mark_progress();
    sink_(std::exchange(array_, {}));
  }

  bool is_between_arrays() const { return array_.count == 0; }

 private:
  Line* next_row() {
    if (!array_.lines)
      array_.lines =
          std::static_pointer_cast<Line>(memory_.allocate_lasting(on_.rows * sizeof(Line)));
    return array_.lines.get() + array_.count;
  }

  kernels::Memory& memory_;
  DeviceOptions on_;
  Sink sink_;
  DeviceSegments<Line> array_;
  Buffer<Line> staged_{memory_};
  DeviceSpan<Line> window_;
  bool is_staged_ = false;
};

}  // namespace lsys
