#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>

#include "backends/engine.hpp"
#include "geometry/trace.hpp"
#include "word/double_buffer.hpp"

namespace lsys {

template <class Line>
struct SegmentChunk {
  std::span<const Line> lines;
  std::span<const kernels::Trait> traits;  ///< Empty unless asked for.
};

struct Streaming {
  bool with_traits = false;
  /// Whether the sink may run on another thread, while the next chunk is made.
  bool overlapped = false;
  /// The segments wanted. Their bytes are the same in any window.
  kernels::Interval window{0, std::numeric_limits<std::size_t>::max()};
  Tracing tracing{};
};

/// Hands each chunk to a sink on the host.
template <class Line>
class HostTarget final : public SegmentTarget<Line> {
 public:
  using Sink = std::function<void(const SegmentChunk<Line>&)>;

  HostTarget(Engine& engine, const Streaming& streaming, const Sink& sink)
      : engine_(engine),
        streaming_(streaming),
        sink_(sink),
        relay_(engine.clock(), streaming.overlapped) {}

  kernels::Interval select(std::uint64_t count) override {
    const std::uint64_t first = std::exchange(passed_, passed_ + count);
    return {std::clamp(streaming_.window.begin, first, passed_) - first,
            std::clamp(streaming_.window.end, first, passed_) - first};
  }

  kernels::SegmentArrays<Line> open(std::size_t count) override {
    Lane& lane = lanes_[relay_.lane()];
    return arrays_ = {lane.lines.resize(count),
                      lane.traits.resize(streaming_.with_traits ? count : 0)};
  }

  void close() override {
    Lane& lane = lanes_[relay_.lane()];
    kernels::Memory& memory = engine_.memory();
    std::function<void()> take;
    engine_.clock().during(Stage::transfer, [&] {
      take = [this, lines = lane.line_reader.start_reading(arrays_.lines),
              traits = lane.trait_reader.start_reading(arrays_.traits)] {
        sink_({lines(), traits()});
      };
    });
    engine_.clock().note(Stage::transfer, static_cast<double>(arrays_.lines.size() * sizeof(Line)),
                         memory.used());
    relay_.pass(std::move(take));
  }

  bool wants_traits() const override { return streaming_.with_traits; }
  void finish() { relay_.finish(); }

 private:
  struct Lane {
    kernels::Memory& memory;
    Buffer<Line> lines{memory};
    Buffer<kernels::Trait> traits{memory};
    kernels::HostReader<Line> line_reader{memory};
    kernels::HostReader<kernels::Trait> trait_reader{memory};
  };

  Engine& engine_;
  Streaming streaming_;
  const Sink& sink_;
  std::array<Lane, 2> lanes_{Lane{engine_.memory()}, Lane{engine_.memory()}};
  kernels::SegmentArrays<Line> arrays_;
  std::uint64_t passed_ = 0;
  Relay relay_;
};

}  // namespace lsys
