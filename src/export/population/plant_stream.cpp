#include "export/population/plant_stream.hpp"

#include <fmt/format.h>

#include <deque>

#include "export/mesh/looks.hpp"
#include "export/population/nursery.hpp"
#include "geometry/parents.hpp"
#include "grammar/text.hpp"
#include "job/rounding.hpp"

namespace lsys {
namespace {

/// Small plants come in parcels, which threads fill side by side, each with an engine of its own.
template <class Line>
class PlantStream {
 public:
  using Sink = std::function<void(const PlantRows<Line>&)>;

  PlantStream(Job& sample, const Population& population, const Sink& sink)
      : sample_(sample),
        population_(population),
        sink_(sink),
        drawn_(sample.system(), population.drawn) {
    const bool is_on_cpu = sample.backend() == Backend::cpu;
    const std::size_t memory = sample.options().memory;
    const std::size_t count =
        is_on_cpu && memory >= sample.workers().slots() << 23 && sample.workers().count() > 1
            ? sample.workers().slots()
            : 1;
    memory_of_each_ = std::max<std::size_t>(memory / count / 2, 1 << 20);
    rows_in_parcel_ = std::min<std::size_t>(memory_of_each_ / 256, is_on_cpu ? 1 << 16 : SIZE_MAX);
    if (shares_trees()) grammar_.emplace(sample.system(), Phase::turtle, drawn_.names());
    for (std::size_t i = 0; i < count; ++i) {
      Lane& lane = lanes_.emplace_back();
      if (!grammar_) continue;
      if (is_on_cpu)
        lane.engine = make_cpu_engine({memory_of_each_, lane.workers, sample.tuning()});
      lane.nursery.emplace(is_on_cpu ? *lane.engine : sample.engine(), *grammar_, population,
                           sample.options(), drawn_);
    }
  }

  void run(bool overlapped) {
    const double segments = std::pow(10, std::max(sample_.guard().log_segments(), 0.0));
    const auto in_parcel = static_cast<std::size_t>(static_cast<double>(rows_in_parcel_) /
                                                    (segments + (grammar_ ? 4 : 1000)));
    if (in_parcel == 0) {
      while (plants_ < population_.size()) add_alone();
      return;
    }
    const std::size_t in_wave = lanes_.size() * (overlapped && lanes_.size() > 1 ? 8 : 1);
    while (plants_ < population_.size()) {
      const std::uint64_t first = plants_;
      const kernels::Tiling parcels{
          std::min<std::uint64_t>(population_.size() - first, in_wave * in_parcel), in_parcel};
      const auto make = [&](std::size_t i, std::size_t lane) {
        lanes_[lane].end = first + parcels[i].end;
        fill(lanes_[lane], first + parcels[i].begin);
      };
      if (in_wave > lanes_.size()) {
        sample_.workers().in_order(parcels.tiles(), make,
                                   [&](std::size_t lane) { deliver(lanes_[lane]); });
      } else {
        sample_.workers().for_each(parcels.tiles(), [&](std::size_t i) { make(i, i); });
        for (std::size_t i = 0; i < parcels.tiles(); ++i) deliver(lanes_[i]);
      }
      report();
    }
  }

 private:
  struct Lane {
    Workers workers{1};
    std::unique_ptr<Engine> engine;
    std::optional<Nursery<Line>> nursery;
    Parcel<Line> parcel;
    std::uint64_t end = 0;  ///< Of the plants that it is to deliver.
  };

  struct TooManyRows : std::exception {};

  bool shares_trees() const {
    const System& system = sample_.system();
    return suits_trees(sample_.rules()) && system.fraction == 0 &&
           sample_.options().method != Method::scan && drawn_.are_only_in_rules(system) &&
           !(population_.with_details && system.style.line_width);
  }

  /// Hands a plant's rows to `take`, by a job of its own.
  template <class Take>
  void trace(std::uint64_t plant, Options options, const Take& take) const {
    options.seed = population_.seed_of(plant, sample_.options());
    options.warn = {};
    options.progress = {};
    try {
      System system = sample_.system();
      drawn_.apply(options.seed, system);
      Job job(system, options, Answer::output, sample_.tuning());
      job.guard().check_drawing();
      std::optional<Looks> looks;
      std::optional<Parents> parents;
      if (population_.with_details) {
        looks.emplace(job);
        parents.emplace(job.engine(), job.grammar(), job.word().derivation(job.plan().for_turtle));
      }
      job.figure().range().expect(kIsSingle<Line>);
      std::vector<PlantDetails> details;
      job.figure().stream<Line>(
          {.with_attributes = population_.with_details}, [&](const SegmentChunk<Line>& chunk) {
            details.clear();
            for (const kernels::Attributes& one : chunk.attributes)
              details.push_back({parents.value().next(), one.depth,
                                 static_cast<float>(2 * looks.value().rod({}, one, 0).radius),
                                 static_cast<std::uint8_t>(one.colour.index % kernels::kColours)});
            take(chunk.lines, details);
          });
    } catch (const InputError& error) {
      throw InputError(fmt::format("seed {}: {}", options.seed, error.what()));
    }
  }

  /// It stops before a plant that it cannot take.
  void fill(Lane& lane, std::uint64_t first) const {
    Parcel<Line>& parcel = lane.parcel;
    parcel.details.clear();
    parcel.ends.clear();
    if (lane.nursery) return lane.nursery->grow({first, lane.end}, 2 * rows_in_parcel_, parcel);
    Options options = sample_.options();
    options.threads = 1;
    options.memory = memory_of_each_;
    options.poll = {};
    try {
      for (std::uint64_t plant = first; plant < lane.end; ++plant) {
        parcel.lines.resize(parcel.rows());
        trace(plant, options,
              [&](std::span<const Line> lines, std::span<const PlantDetails> details) {
                if (parcel.lines.size() + lines.size() > 2 * rows_in_parcel_) throw TooManyRows();
                parcel.lines.insert(parcel.lines.end(), lines.begin(), lines.end());
                parcel.details.insert(parcel.details.end(), details.begin(), details.end());
              });
        parcel.ends.push_back(parcel.lines.size());
      }
    } catch (const TooManyRows&) {
      return;
    } catch (const InputError&) {
      return;  // It is met again in its turn.
    } catch (const kernels::OverBudget&) {
      return;
    }
  }

  void deliver(Lane& lane) {
    for (;;) {
      Parcel<Line>& parcel = lane.parcel;
      const std::size_t rows = parcel.rows();
      for (std::uint64_t& end : parcel.ends) end += rows_;
      if (!parcel.ends.empty())
        sink_({std::span(parcel.lines).first(rows),
               std::span(parcel.details).first(population_.with_details ? rows : 0), parcel.ends});
      rows_ += rows;
      plants_ += parcel.ends.size();
      if (parcel.ends.empty()) add_alone();
      if (plants_ == lane.end) return;
      fill(lane, plants_);
    }
  }

  void add_alone() {
    trace(plants_, sample_.options(),
          [&](std::span<const Line> lines, std::span<const PlantDetails> details) {
            sink_({lines, details, {}});
            rows_ += lines.size();
          });
    sink_({{}, {}, {&rows_, 1}});
    ++plants_;
    report();
  }

  void report() const {
    sample_.poll();
    if (const ProgressSink& progress = sample_.options().progress)
      progress({"growing", "plants", static_cast<double>(plants_),
                static_cast<double>(population_.size())});
  }

  Job& sample_;
  const Population& population_;
  const Sink& sink_;
  DrawnValues drawn_;
  std::optional<Grammar> grammar_;  // If its plants share trees.
  std::deque<Lane> lanes_;
  std::size_t memory_of_each_;
  std::size_t rows_in_parcel_;
  std::uint64_t plants_ = 0;  // That have been delivered.
  std::uint64_t rows_ = 0;
};

}  // namespace

void guard_population(Job& sample, const Population& population, const Demand& disk) {
  constexpr double kLogMostSegments = 11;
  const Options& options = sample.options();
  if (!options.segments.from.empty() || !options.segments.to.empty() ||
      options.origin != Origin::world)
    throw InputError("a population has whole plants, so it takes no --range or --origin");
  if (population.seeds.empty() && population.count > 0 &&
      options.seed + (population.count - 1) < options.seed)
    throw InputError("the seeds of a population must be below 2^64");
  sample.guard().check_drawing();
  if (options.force) return;
  // A plant costs about as much as a few segments, even if it has none.
  const double segments =
      (std::pow(10, sample.guard().log_segments()) + 4) * static_cast<double>(population.size());
  const double bytes = segments * disk.bytes_per_segment;
  const bool fills_disk = disk.free_bytes && bytes > static_cast<double>(*disk.free_bytes);
  if (std::log10(segments) <= kLogMostSegments && !fills_disk) return;
  throw InputError(fmt::format(
      "{} plants of {} would {}. Take fewer seeds; --force tries anyway", population.size(),
      printable(sample.system().name),
      fills_disk
          ? fmt::format("write about {}, which is more than the disk has free", format_bytes(bytes))
          : fmt::format("produce about {} segments (the limit is 1e{})",
                        approximately(std::log10(segments)), kLogMostSegments)));
}

template <class Line>
void stream_plants(Job& sample, const Population& population,
                   const std::function<void(const PlantRows<Line>&)>& sink, bool overlapped) {
  PlantStream<Line>(sample, population, sink).run(overlapped);
}

template void stream_plants(Job&, const Population&, const PlantStream<Segment<float>>::Sink&,
                            bool);
template void stream_plants(Job&, const Population&, const PlantStream<Segment<double>>::Sink&,
                            bool);
template void stream_plants(Job&, const Population&, const PlantStream<Segment3<float>>::Sink&,
                            bool);
template void stream_plants(Job&, const Population&, const PlantStream<Segment3<double>>::Sink&,
                            bool);

}  // namespace lsys
