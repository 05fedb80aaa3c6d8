// From a derivation to segments.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "engine/compass.hpp"
#include "engine/derivation.hpp"
#include "engine/engine.hpp"

namespace lsys {

/// All that the turtle needs. Each block of the derivation must be balanced or a lone bracket.
struct Figure {
  const Grammar& grammar;
  const Compass& compass;
  const Derivation& derivation;
};

/// Whether the turtle can take each block of `derivation` as a whole.
bool has_drawable_blocks(const Derivation& derivation);

/// The whole pipeline: derives the word, and emits its segments into `target`, chunk by chunk.
/// `emitted` gets the size of each chunk that the target has taken.
template <class Real>
void trace(Engine& engine, const Figure& figure, SegmentTarget<Real>& target,
           const std::function<void(std::size_t)>& emitted);

/// Keeps each chunk in a reused device buffer for the length of one call.
template <class Real>
class ChunkTarget final : public SegmentTarget<Real> {
 public:
  using Use = std::function<void(const kernels::SegmentArrays<Real>&)>;

  ChunkTarget(kernels::Memory& memory, bool with_depths, Use use)
      : lines_(memory), depths_(memory), with_depths_(with_depths), use_(std::move(use)) {}

  kernels::SegmentArrays<Real> open(std::size_t count) override {
    return {lines_.resize(count), depths_.resize(with_depths_ ? count : 0)};
  }

  void close() override { use_({lines_.span(), depths_.span()}); }

 private:
  Buffer<Segment<Real>> lines_;
  Buffer<std::uint32_t> depths_;
  bool with_depths_;
  Use use_;
};

/// Fills a host array that has room for every segment: in place where the back end can reach it.
template <class Real>
class ArrayTarget final : public SegmentTarget<Real> {
 public:
  ArrayTarget(Engine& engine, std::span<Segment<Real>> array)
      : engine_(engine), staged_(engine.memory()), rest_(array) {}

  kernels::SegmentArrays<Real> open(std::size_t count) override {
    if (count > rest_.size()) throw Error("the array is too short for the figure's segments");
    count_ = count;
    if (!engine_.memory().is_shared()) return {staged_.resize(count)};
    return {DeviceSpan<Segment<Real>>::adopt(rest_.data(), count), {}, /*bypass_cache=*/true};
  }

  void close() override {
    if (!engine_.memory().is_shared()) {
      engine_.clock().during(Stage::transfer, [&] {
        engine_.memory().download(rest_.data(), staged_.span().address(),
                                  count_ * sizeof(Segment<Real>));
      });
    }
    rest_ = rest_.subspan(count_);
  }

 private:
  Engine& engine_;
  Buffer<Segment<Real>> staged_;
  std::span<Segment<Real>> rest_;
  std::size_t count_ = 0;
};

}  // namespace lsys
