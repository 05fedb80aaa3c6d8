#include "export/population/plant_stream.hpp"

#include <mutex>

#include "export/mesh/looks.hpp"

namespace lsys {
namespace {

/// Holds what a trace tells ahead of its segments, until those reach a sink on any thread.
template <class Value>
class Backlog {
 public:
  void add(std::span<const Value> more) {
    const std::lock_guard lock(mutex_);
    values_.insert(values_.end(), more.begin(), more.end());
  }

  /// Moves the first `count_of(values)` into `taken`.
  template <class CountOf>
  void take(std::vector<Value>& taken, const CountOf& count_of) {
    const std::lock_guard lock(mutex_);
    const auto end = values_.begin() + static_cast<std::ptrdiff_t>(count_of(values_));
    taken.assign(values_.begin(), end);
    values_.erase(values_.begin(), end);
  }

 private:
  std::mutex mutex_;
  std::vector<Value> values_;
};

template <class Line>
class PlantStream {
 public:
  using Sink = std::function<void(const PlantRows<Line>&)>;

  PlantStream(Scene& scene, const Sink& sink) : scene_(scene), sink_(sink) {}

  void run(const Streaming& streaming) {
    Ancestry ancestry{[this](auto ends) {
      plants_grown_ += ends.size();
      early_ends_.add(ends);
    }};
    if (streaming.with_attributes)
      ancestry.parents = [this](auto parents) { early_parents_.add(parents); };
    scene_.range().expect(kIsSingle<Line>);
    try {
      scene_.stream<Line>(streaming, [this](const auto& chunk) { deliver(chunk); },
                          {.activity = "growing", .ancestry = ancestry});
    } catch (const OutOfRange&) {
      find_plant_out_of_range(streaming.with_attributes);
      throw;
    }
    // A lone plant that cannot draw is not traced.
    if (plants_grown_ == 0) early_ends_.add(std::array{std::uint64_t{0}});
    deliver({});
  }

 private:
  void deliver(const SegmentChunk<Line>& chunk) {
    const std::uint64_t first = std::exchange(rows_, rows_ + chunk.lines.size());
    early_ends_.take(ends_, [&](const auto& all) {
      return std::upper_bound(all.begin(), all.end(), rows_) - all.begin();
    });
    early_parents_.take(parents_, [&](const auto& /*all*/) { return chunk.attributes.size(); });
    details_.resize(chunk.attributes.size());
    std::size_t ended = 0;
    for (std::size_t i = 0; i < details_.size(); ++i) {
      for (; ended < ends_.size() && ends_[ended] <= first + i; ++ended)
        plant_start_ = ends_[ended];
      const kernels::Attributes& one = chunk.attributes[i];
      details_[i] = {
          parents_[i] < 0 ? -1 : parents_[i] - static_cast<std::int64_t>(plant_start_), one.depth,
          width_of(one, plants_ + ended),
          static_cast<std::uint8_t>(one.colour.range != 0 ? one.colour.index
                                                          : one.colour.index % kernels::kColours)};
    }
    if (!ends_.empty()) plant_start_ = ends_.back();
    plants_ += ends_.size();
    if (!chunk.lines.empty() || !ends_.empty()) sink_({chunk.lines, details_, ends_});
  }

  /// The width of a pen, and one that --line-width scales, depend on the size of their plant.
  float width_of(const kernels::Attributes& attributes, std::uint64_t plant) {
    if (attributes.width >= 0 && !scene_.system().style.line_width)
      return static_cast<float>(attributes.width * scene_.system().step);
    if (std::exchange(measured_plant_, plant) != plant) {
      scene_.with_plant(
          plant,
          [&](Scene& alone) {
            const Looks looks(alone);
            pen_ = 2 * looks.rod({}, {.width = -1}, 0).radius;
            unit_ = 2 * looks.rod({}, {.width = 1}, 0).radius;
          },
          nullptr);
    }
    return static_cast<float>(attributes.width * (attributes.width < 0 ? -pen_ : unit_));
  }

  /// Throws an error that names it.
  void find_plant_out_of_range(bool with_attributes) {
    const std::uint64_t end = std::min(plants_grown_ + 1, scene_.options().population.size());
    for (std::uint64_t plant = plants_; plant < end; ++plant) {
      scene_.with_plant(
          plant,
          [&](Scene& alone) {
            alone.range().expect(kIsSingle<Line>);
            alone.stream<Line>({with_attributes}, [](const auto& /*chunk*/) {});
          },
          nullptr);
    }
  }

  Scene& scene_;
  const Sink& sink_;
  std::uint64_t plants_grown_ = 0;
  Backlog<std::uint64_t> early_ends_;
  Backlog<std::int64_t> early_parents_;

  // Of what has been delivered.
  std::uint64_t plants_ = 0;
  std::uint64_t rows_ = 0;
  std::uint64_t plant_start_ = 0;
  std::vector<std::uint64_t> ends_;
  std::vector<std::int64_t> parents_;
  std::vector<PlantDetails> details_;

  std::optional<std::uint64_t> measured_plant_;
  double pen_ = 0;
  double unit_ = 0;
};

}  // namespace

template <class Line>
void stream_plants(Scene& scene, const Streaming& streaming,
                   const std::function<void(const PlantRows<Line>&)>& sink) {
  PlantStream<Line>(scene, sink).run(streaming);
}

template void stream_plants(Scene&, const Streaming&, const PlantStream<Segment<float>>::Sink&);
template void stream_plants(Scene&, const Streaming&, const PlantStream<Segment<double>>::Sink&);
template void stream_plants(Scene&, const Streaming&, const PlantStream<Segment3<float>>::Sink&);
template void stream_plants(Scene&, const Streaming&, const PlantStream<Segment3<double>>::Sink&);

}  // namespace lsys
