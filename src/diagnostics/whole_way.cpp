#include "diagnostics/whole_way.hpp"

#include <cstring>
#include <numeric>

#include "backends/host_memory.hpp"
#include "backends/lasting_array.hpp"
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
  void finish() override { array_.finish(); }

 private:
  ArrayTarget<Line> array_;
  std::span<Line> ring_;
};

/// Calls `move(size)` for pieces of at most `most` that add up to `bytes`.
template <class Move>
void in_rounds(std::size_t bytes, std::size_t most, const Move& move) {
  for (std::size_t done = 0; done < bytes; done += most) move(std::min(bytes - done, most));
}

/// The least time in which all threads write that many bytes to the ring. Streaming stores win
/// where it is large, and plain ones where it fits the cache.
double seconds_to_store(Workers& workers, std::span<std::byte> ring, std::size_t bytes) {
  constexpr std::size_t kPartBytes = 1 << 18;
  std::array<std::uint8_t, 1 << 12> pattern{};
  std::iota(pattern.begin(), pattern.end(), 1);  // Some machines store zeros faster.
  const auto streaming = [&](std::span<std::byte> part) {
    for (std::size_t at = 0; at < part.size(); at += pattern.size())
      kernels::copy_bypassing_cache(&part[at], pattern.data(),
                                    std::min(pattern.size(), part.size() - at));
    kernels::finish_streaming_stores();
  };
  const auto plain = [](std::span<std::byte> part) { std::memset(part.data(), 1, part.size()); };
  const auto store_all = [&](const auto& store) {
    in_rounds(bytes, ring.size(), [&](std::size_t size) {
      const kernels::Tiling parts{size, kPartBytes};
      workers.for_each(parts.tiles(), [&](std::size_t part) {
        store(ring.subspan(parts[part].begin, parts[part].end - parts[part].begin));
      });
    });
  };
  // Each way goes twice, since it first has to undo what the other has left in the cache.
  const auto seconds = [&](const auto& store) {
    const auto once = [&] { return seconds_of([&] { store_all(store); }); };
    return bytes > ring.size() ? once() : std::min(once(), once());
  };
  return std::min(seconds(plain), seconds(streaming));
}

/// What a card does with no L-system. While one of these lives, the card's pool keeps its memory.
class CardYardsticks {
 public:
  CardYardsticks(Workers& workers, std::size_t bytes)
      : bytes_(bytes), engine_(make_cuda_engine({2 * kRingBytes + kWordBytes, workers, {}})) {
    ring_.zeroed(std::clamp(bytes, kWordBytes, kRingBytes));
  }

  double seconds_to_store() {
    return seconds_to_finish([&](std::size_t size) {
      store_plainly(0, engine_->memory().stream(), ring_.span().address(), size);
    });
  }

  double seconds_to_download() {
    std::byte* const pinned = pinned_.resize(ring_.size()).address();
    return seconds_to_finish([&](std::size_t size) {
      engine_->memory().download(pinned, ring_.span().address(), size);
    });
  }

 private:
  static constexpr std::size_t kWordBytes = 16;

  template <class Move>
  double seconds_to_finish(const Move& move) {
    const auto wait = [&] { engine_->memory().read(ring_.span(), 0); };
    wait();
    return seconds_of([&] {
      in_rounds(bytes_, ring_.size(), move);
      wait();
    });
  }

  std::size_t bytes_;
  std::unique_ptr<Engine> engine_;
  Buffer<std::byte> ring_{engine_->memory()};
  Buffer<std::byte> pinned_{engine_->memory(), kernels::Location::host};
};

template <class Line>
StageFigures figures_of(std::string_view name, const std::vector<double>& seconds,
                        const Measurement& found) {
  const auto segments = static_cast<double>(found.segments);
  return {name, Timing::of(seconds), 0, segments, segments * sizeof(Line), 0};
}

template <class Line>
void time_lines_to_host(const System& system, const Options& options, unsigned runs,
                        Measurement& found) {
  std::vector<Line> ring;
  const std::size_t lines = std::min<std::size_t>(found.segments, kRingBytes / sizeof(Line));
  reserve_huge_pages(ring, lines);
  ring.resize(lines);
  const std::size_t bytes = found.segments * sizeof(Line);
  Workers workers(options.threads);
  const auto store = [&] {
    return seconds_to_store(workers, std::as_writable_bytes(std::span(ring)), bytes);
  };
  store();  // It starts the threads.
  std::optional<CardYardsticks> card;
  if (options.backend == Backend::cuda) card.emplace(workers, bytes);
  std::vector<double> whole;
  std::vector<double> stores;
  std::vector<double> copies;
  StageRuns stages;
  std::size_t peak = 0;
  for (unsigned run = 0; run < runs; ++run) {
    whole.push_back(seconds_of([&] {
      Job job(system, options, Answer::output, {.timed = true});
      RingTarget<Line> target(job.engine(), ring);
      job.trace(target);
      peak = job.engine().memory().peak();
      stages.add(job.engine());
    }));
    stores.push_back(store());
    if (card) copies.push_back(card->seconds_to_download());
  }
  found.total = figures_of<Line>("total", whole, found);
  found.total.symbols = static_cast<double>(found.symbols);
  found.total.peak_bytes = peak;
  found.store_limit = figures_of<Line>("store_limit", stores, found);
  if (card) found.pinned_copy = figures_of<Line>("pinned_copy", copies, found);

  // Here the sink only waits for a download, and puts it in its place.
  for (StageTimes& times : stages.times)
    times[static_cast<std::size_t>(Stage::transfer)] +=
        times[static_cast<std::size_t>(Stage::write)];
  std::vector wanted{Stage::expand, Stage::match, Stage::scan, Stage::emit};
  if (options.backend != Backend::cpu) wanted.push_back(Stage::transfer);
  found.stages = stages.figures(wanted, found);
}

template <class Line>
void time_lines_on_card(const System& system, const Options& options, unsigned runs,
                        Measurement& found) {
  Workers workers(1);
  CardYardsticks card(workers, found.segments * sizeof(Line));
  const DeviceOptions arrays{
      .rows = std::clamp<std::size_t>(found.segments, 1, kRingBytes / sizeof(Line))};
  std::vector<double> whole;
  std::vector<double> stores;
  for (unsigned run = 0; run < runs; ++run) {
    whole.push_back(seconds_of([&] {
      stream_device_segments<Line>(
          system, [](const auto& /*array*/) {}, options, arrays);
    }));
    stores.push_back(card.seconds_to_store());
  }
  found.on_card = figures_of<Line>("on_card", whole, found);
  found.card_limit = figures_of<Line>("card_limit", stores, found);
}

template <class Work>
void with_line_of(const System& system, Precision precision, const Work& work) {
  const bool is_single = precision == Precision::float32;
  if (dimensions(system) == 3)
    return is_single ? work(Segment3<float>{}) : work(Segment3<double>{});
  is_single ? work(Segment<float>{}) : work(Segment<double>{});
}

}  // namespace

void StageRuns::add(Engine& engine) {
  times.push_back(engine.clock().times());
  loads = engine.clock().loads();
}

std::vector<StageFigures> StageRuns::figures(std::span<const Stage> stages,
                                             const Measurement& whole) const {
  std::vector<StageFigures> figures;
  for (const Stage stage : stages) {
    const auto i = static_cast<std::size_t>(stage);
    std::vector<double> seconds(times.size());
    std::ranges::transform(times, seconds.begin(), [i](const StageTimes& one) { return one[i]; });
    const auto symbols = static_cast<double>(whole.symbols);
    const bool takes_tokens =
        stage == Stage::expand || stage == Stage::match || stage == Stage::scan;
    const double share = takes_tokens ? loads[i].tokens / std::max(symbols, 1.0) : 1;
    figures.push_back({kStageNames[i], Timing::of(seconds), symbols * share,
                       static_cast<double>(whole.segments) * share, loads[i].bytes, loads[i].peak,
                       takes_tokens});
  }
  return figures;
}

void time_to_host(const System& system, const Options& options, Precision precision, unsigned runs,
                  Measurement& found) {
  with_line_of(system, precision, [&]<class Line>(Line /*type*/) {
    time_lines_to_host<Line>(system, options, runs, found);
  });
}

void time_on_card(const System& system, const Options& options, Precision precision, unsigned runs,
                  Measurement& found) {
  with_line_of(system, precision, [&]<class Line>(Line /*type*/) {
    time_lines_on_card<Line>(system, options, runs, found);
  });
}

}  // namespace lsys
