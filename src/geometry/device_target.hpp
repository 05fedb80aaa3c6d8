#pragma once

#include <algorithm>
#include <functional>
#include <utility>

#include "backends/lasting_array.hpp"
#include "backends/turtle_passes.hpp"

namespace lsys {

/// Fills arrays of `rows` segments that the sink may keep. The emit pass writes them in place.
template <class Line>
class DeviceTarget final : public SegmentTarget<Line> {
 public:
  using Sink = std::function<void(const DeviceSegments<Line>&)>;

  DeviceTarget(kernels::Memory& memory, const DeviceOptions& on, Sink sink)
      : stream_(memory.stream()), on_(on), sink_(std::move(sink)) {}

  // A window takes no working memory here, so it is as large as a launch should be.
  std::size_t window(std::size_t /*usual*/) const override {
    return std::min(on_.rows - count_, std::size_t{1} << 27);
  }

  kernels::SegmentArrays<Line> open(std::size_t count) override {
    if (!array_) array_ = make_lasting_array(on_.device, stream_, on_.rows * sizeof(Line));
    return {DeviceSpan<Line>::adopt(lines() + std::exchange(count_, count_ + count), count)};
  }

  void close() override {
    if (count_ == on_.rows) hand_over();
  }

  void finish() override {
    if (count_ > 0) hand_over();
  }

  /// Hands over the array that is under way, even if that is empty.
  void hand_over() {
    if (!array_) array_ = make_lasting_array(on_.device, stream_, 0);
    array_->mark_filled(count_ * sizeof(Line));
    const DeviceSegments<Line> segments{
        {array_, lines()},
        std::exchange(count_, 0),
        on_.device,
        stream_,
        [array = array_](void* stream) { array->order_before(stream); },
        array_};
    array_.reset();
    run_on_device(on_.device, [&] { sink_(segments); });
  }

 private:
  Line* lines() const { return static_cast<Line*>(array_->address()); }

  void* stream_;
  DeviceOptions on_;
  Sink sink_;
  std::shared_ptr<LastingArray> array_;
  std::size_t count_ = 0;  // Of the segments in it.
};

}  // namespace lsys
