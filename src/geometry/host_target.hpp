#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <span>

#include "backends/engine.hpp"
#include "geometry/trace.hpp"
#include "word/double_buffer.hpp"

namespace lsys {

template <class Line>
struct SegmentChunk {
  std::span<const Line> lines;
  std::span<const kernels::Attributes> attributes;  ///< Empty unless asked for.
};

template <class Real>
Segment3<Real> in_space(const Segment<Real>& line) {
  return {line.x0, line.y0, 0, line.x1, line.y1, 0};
}

template <class Real>
const Segment3<Real>& in_space(const Segment3<Real>& line) {
  return line;
}

struct Streaming {
  bool with_attributes = false;
  /// Whether the sink may run on another thread, while the next chunk is made.
  bool overlapped = false;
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
        double_buffer_(engine, streaming.overlapped) {}

  kernels::SegmentArrays<Line> open(std::size_t count) override {
    Buffers& buffers = sets_[double_buffer_.free_set()];
    return arrays_ = {buffers.lines.resize(count),
                      buffers.attributes.resize(streaming_.with_attributes ? count : 0)};
  }

  void close() override {
    Buffers& buffers = sets_[double_buffer_.free_set()];
    kernels::Memory& memory = engine_.memory();
    std::function<void()> take;
    engine_.clock().during(Stage::transfer, [&] {
      take = [this, lines = buffers.line_reader.start_reading(arrays_.lines),
              attributes = buffers.attribute_reader.start_reading(arrays_.attributes)] {
        const auto later = attributes();  // One wait then does for both.
        sink_({lines(), later});
      };
    });
    engine_.clock().note(Stage::transfer, static_cast<double>(arrays_.lines.size() * sizeof(Line)),
                         memory.used());
    double_buffer_.pass(std::move(take));
  }

  bool wants_attributes() const override { return streaming_.with_attributes; }
  void finish() override { double_buffer_.finish(); }

 private:
  struct Buffers {
    kernels::Memory& memory;
    Buffer<Line> lines{memory};
    Buffer<kernels::Attributes> attributes{memory};
    kernels::HostReader<Line> line_reader{memory};
    kernels::HostReader<kernels::Attributes> attribute_reader{memory};
  };

  Engine& engine_;
  Streaming streaming_;
  const Sink& sink_;
  std::array<Buffers, 2> sets_{Buffers{engine_.memory()}, Buffers{engine_.memory()}};
  kernels::SegmentArrays<Line> arrays_;
  DoubleBuffer double_buffer_;
};

/// Hands each chunk of the figure's segments to `sink`.
template <class Line>
void stream(Engine& engine, const Figure& figure, const Streaming& streaming,
            const typename HostTarget<Line>::Sink& sink) {
  HostTarget<Line> target(engine, streaming, sink);
  trace(engine, figure, target);
}

}  // namespace lsys
