// Places for the emit pass to write to. For a sink on the host, see host_target.hpp.
#pragma once

#include <functional>
#include <span>

#include "backends/turtle_passes.hpp"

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

/// Fills a host array that has room for every segment: in place where the back end can reach it.
template <class Line>
class ArrayTarget final : public SegmentTarget<Line> {
 public:
  ArrayTarget(Engine& engine, std::span<Line> array)
      : engine_(engine), staged_(engine.memory()), rest_(array) {}

  kernels::SegmentArrays<Line> open(std::size_t count) override {
    if (count > rest_.size()) throw Error("the array is too short for the figure's segments");
    count_ = count;
    if (!engine_.memory().is_shared()) return {staged_.resize(count)};
    return {DeviceSpan<Line>::adopt(rest_.data(), count), {}, /*bypass_cache=*/true};
  }

  void close() override {
    if (!engine_.memory().is_shared()) {
      engine_.clock().during(Stage::transfer, [&] {
        engine_.memory().download(rest_.data(), staged_.span().address(), count_ * sizeof(Line));
      });
    }
    rest_ = rest_.subspan(count_);
  }

  std::size_t room() const { return rest_.size(); }
  void start_again(std::span<Line> array) { rest_ = array; }

 private:
  Engine& engine_;
  Buffer<Line> staged_;
  std::span<Line> rest_;
  std::size_t count_ = 0;
};

}  // namespace lsys
