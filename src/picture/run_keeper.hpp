#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "backends/draw_passes.hpp"
#include "geometry/bookmarks.hpp"

namespace lsys {

using KeptStore = Buffer<kernels::KeptSegment>;

/// The first segments of a run, within a store that several share.
struct KeptSlice {
  std::shared_ptr<const KeptStore> store;
  std::size_t first = 0;
  std::uint32_t count = 0;
};

struct RunPolicy {
  /// How many segments to keep of each of some runs, of which the first has that number.
  std::function<std::vector<std::uint32_t>(std::size_t first, std::span<const kernels::Run> runs)>
      choose;
  std::function<void(std::size_t number, const KeptSlice& slice)> take;
};

/// Gathers the segments that the bookmarks select into whole runs, and ranks and stores those.
template <class Line>
class RunKeeper final : public SegmentTarget<Line> {
 public:
  RunKeeper(Engine& engine, Bookmarks& bookmarks, double step, RunPolicy policy)
      : engine_(engine), bookmarks_(bookmarks), step_(step), policy_(std::move(policy)) {}

  bool wants_attributes() const override { return true; }

  kernels::Interval select(std::uint64_t count) override {
    const kernels::Interval selected = bookmarks_.select(count);
    if (selected.begin < selected.end && bookmarks_.selected() != first_ + held_) {
      finish();  // What is wanted ends with a run.
      first_ = bookmarks_.selected();
    }
    return selected;
  }

  kernels::SegmentArrays<Line> open(std::size_t count) override {
    lines_.grow(held_ + count);
    attributes_.grow(held_ + count);
    const std::size_t at = std::exchange(held_, held_ + count);
    return {lines_.span().slice(at, count), attributes_.span().slice(at, count)};
  }

  void close() override {
    // Few runs at a time would leave most threads idle.
    if (held_ >= engine_.sizes().chunk_segments / 4)
      keep(held_ / kernels::kRunLength * kernels::kRunLength);
  }

  void finish() override { keep(held_); }

 private:
  void keep(std::size_t count) {
    if (count == 0) return;
    const kernels::RunsOf<Line> input{
        lines_.span().slice(0, count), attributes_.span().slice(0, count), step_,
        levels_.resize(count), runs_.resize(kernels::Tiling{count, kernels::kRunLength}.tiles())};
    engine_.draw().rank_segments(input, cells_);
    const std::size_t first_run = first_ / kernels::kRunLength;
    const std::vector<std::uint32_t> counts = policy_.choose(first_run, reader_.read(input.runs));
    std::vector<std::uint64_t> offsets{0};
    for (const std::uint32_t kept : counts) offsets.push_back(offsets.back() + kept);
    const auto store = std::make_shared<KeptStore>(memory_);
    engine_.draw().store_runs(input, offsets_.assign(offsets), store->resize(offsets.back()));
    for (std::size_t i = 0; i < counts.size(); ++i) {
      if (counts[i] > 0) policy_.take(first_run + i, {store, offsets[i], counts[i]});
    }
    first_ += count;
    held_ -= count;
    if (held_ == 0) return;
    memory_.copy(lines_.span().address(), lines_.span().address() + count, held_ * sizeof(Line));
    memory_.copy(attributes_.span().address(), attributes_.span().address() + count,
                 held_ * sizeof(kernels::Attributes));
  }

  Engine& engine_;
  kernels::Memory& memory_ = engine_.memory();
  Bookmarks& bookmarks_;
  double step_;
  RunPolicy policy_;
  std::uint64_t first_ = 0;  // The number of the first segment that it holds.
  std::size_t held_ = 0;
  Buffer<Line> lines_{memory_};
  Buffer<kernels::Attributes> attributes_{memory_};
  Buffer<std::uint8_t> levels_{memory_};
  Buffer<kernels::Run> runs_{memory_};
  Buffer<std::uint32_t> cells_{memory_};
  Buffer<std::uint64_t> offsets_{memory_};
  kernels::HostReader<kernels::Run> reader_{memory_};
};

}  // namespace lsys
