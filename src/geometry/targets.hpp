// Places for the emit pass to write to. For a sink on the host, see host_target.hpp.
#pragma once

#include <functional>
#include <queue>
#include <span>
#include <utility>

#include "backends/host_memory.hpp"
#include "backends/turtle_passes.hpp"
#include "geometry/host_target.hpp"

namespace lsys {

/// Keeps each chunk in a reused device buffer for the length of one call.
template <class Line>
class ChunkTarget final : public SegmentTarget<Line> {
 public:
  using Use = std::function<void(const kernels::SegmentArrays<Line>&)>;

  ChunkTarget(kernels::Memory& memory, bool with_attributes, Use use)
      : lines_(memory),
        attributes_(memory),
        with_attributes_(with_attributes),
        use_(std::move(use)) {}

  kernels::SegmentArrays<Line> open(std::size_t count) override {
    return {lines_.resize(count), attributes_.resize(with_attributes_ ? count : 0)};
  }

  bool wants_attributes() const override { return with_attributes_; }
  void close() override { use_({lines_.span(), attributes_.span()}); }

 private:
  Buffer<Line> lines_;
  Buffer<kernels::Attributes> attributes_;
  bool with_attributes_;
  Use use_;
};

/// Fills a host array that has room for every segment: in place where the back end can reach it,
/// and else through pinned buffers, while the next window is made.
template <class Line>
class ArrayTarget final : public SegmentTarget<Line> {
 public:
  ArrayTarget(Engine& engine, std::span<Line> array) : engine_(engine), rest_(array) {}

  kernels::SegmentArrays<Line> open(std::size_t count) override {
    if (count > rest_.size()) throw Error("the array is too short for the figure's segments");
    Line* const place = std::exchange(rest_, rest_.subspan(count)).data();
    if (is_in_place()) return {DeviceSpan<Line>::adopt(place, count), {}, /*bypass_cache=*/true};
    awaited_.push(place);
    return downloads_.open(count);
  }

  void close() override {
    if (!is_in_place()) downloads_.close();
  }

  void finish() override { downloads_.finish(); }

  std::size_t room() const { return rest_.size(); }
  void start_again(std::span<Line> array) { rest_ = array; }

 private:
  bool is_in_place() const { return engine_.memory().is_shared(); }

  Engine& engine_;
  std::span<Line> rest_;
  std::queue<Line*> awaited_;  // The places of the windows that have not arrived yet.
  typename HostTarget<Line>::Sink store_ = [this](const SegmentChunk<Line>& chunk) {
    copy_out_of_cache(engine_.workers(), awaited_.front(), std::as_bytes(chunk.lines));
    awaited_.pop();
  };
  HostTarget<Line> downloads_{engine_, {}, store_};
};

}  // namespace lsys
