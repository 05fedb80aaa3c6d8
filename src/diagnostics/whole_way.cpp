#include "diagnostics/whole_way.hpp"

#include <numeric>

#include "backends/host_memory.hpp"
#include "geometry/targets.hpp"
#include "job/job.hpp"
#include "kernels/base/simd.hpp"

namespace lsys {
namespace {

// The size of the memory that segments are written to, which is larger than any cache. A larger
// figure goes round it several times.
constexpr std::size_t kRingBytes = std::size_t{1} << 29;

/// Fills an array as `fill_segments` does, and starts it again when a window does not fit.
template <class Line>
class RingTarget final : public SegmentTarget<Line> {
 public:
  RingTarget(Engine& engine, std::span<Line> ring) : array_(engine, ring), ring_(ring) {}

  kernels::SegmentArrays<Line> open(std::size_t count) override {
    if (count > array_.room()) array_.start_again(ring_);
    return array_.open(count);
  }

  void close() override { array_.close(); }

 private:
  ArrayTarget<Line> array_;
  std::span<Line> ring_;
};

/// The yardstick: writes that many bytes with streaming stores alone, from a pattern that stays in
/// the cache.
void store_bytes(Workers& workers, std::span<std::byte> ring, std::size_t bytes) {
  constexpr std::size_t kPartBytes = 1 << 18;
  std::array<std::uint8_t, 1 << 12> pattern{};
  std::iota(pattern.begin(), pattern.end(), 1);  // Some machines store zeros faster.
  for (std::size_t done = 0; done < bytes; done += ring.size()) {
    const kernels::Tiling parts{std::min(bytes - done, ring.size()), kPartBytes};
    workers.for_each(parts.tiles(), [&](std::size_t part) {
      const auto [begin, end] = parts[part];
      for (std::size_t at = begin; at < end; at += pattern.size())
        kernels::copy_bypassing_cache(&ring[at], pattern.data(),
                                      std::min(pattern.size(), end - at));
      kernels::finish_streaming_stores();
    });
  }
}

template <class Line>
void time_lines(const System& system, const Options& options, unsigned runs, Measurement& found) {
  std::vector<Line> ring;
  const std::size_t lines = std::min<std::size_t>(found.segments, kRingBytes / sizeof(Line));
  reserve_huge_pages(ring, lines);
  ring.resize(lines);
  const std::size_t bytes = found.segments * sizeof(Line);
  Workers workers(options.threads);
  store_bytes(workers, std::as_writable_bytes(std::span(ring)), bytes);  // It starts the threads.
  std::vector<double> whole;
  std::vector<double> stores;
  std::size_t peak = 0;
  for (unsigned run = 0; run < runs; ++run) {
    whole.push_back(seconds_of([&] {
      Job job(system, options);
      RingTarget<Line> target(job.engine(), ring);
      job.figure().trace(target);
      peak = job.engine().memory().peak();
    }));
    stores.push_back(
        seconds_of([&] { store_bytes(workers, std::as_writable_bytes(std::span(ring)), bytes); }));
  }
  const auto segments = static_cast<double>(found.segments);
  found.total = {"total",  Timing::of(whole),          static_cast<double>(found.symbols),
                 segments, static_cast<double>(bytes), peak};
  found.store_limit = {"store_limit", Timing::of(stores),         0,
                       segments,      static_cast<double>(bytes), 0};
}

}  // namespace

void time_whole_way(const System& system, const Options& options, Precision precision,
                    unsigned runs, Measurement& found) {
  const bool is_single = precision == Precision::float32;
  const auto time = dimensions(system) == 3
                        ? (is_single ? time_lines<Segment3<float>> : time_lines<Segment3<double>>)
                        : (is_single ? time_lines<Segment<float>> : time_lines<Segment<double>>);
  time(system, options, runs, found);
}

}  // namespace lsys
