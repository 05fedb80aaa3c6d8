#include "picture/level_of_detail.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "grammar/text.hpp"
#include "picture/paint.hpp"
#include "picture/thinned_blocks.hpp"

namespace lsys {
namespace {

// The sizes of the cells that strokes are thinned in, in pixels.
constexpr double kCell = 0.5;
// Where blocks tile an area and do not overlap, a coarser cell leaves a pixel unmarked here and
// there.
constexpr double kSolidCell = 0.33;
constexpr std::array kFinerCells{0.125, 0.25};    // For figures that are quick to draw anyway.
constexpr double kCellForFewSegments = 1.0 / 64;  // Merges only what is drawn twice.
constexpr double kCoarsestCell = 128;
constexpr double kLargestBlock = 2048;
constexpr double kSmallestBlock = 8;

constexpr double kFewSegments = 1 << 20;
constexpr std::size_t kMostInFinerCuts = 1 << 15;

// The time of each kind of work, in units of drawing one short stroke.
constexpr double kThinningCost = 6;
constexpr double kOccurrenceCost = 15;
constexpr double kQuickCost = 3e6;
constexpr double kSolidCostPerPixel = 14;
// In strokes, for each short one that a picture may draw.
constexpr double kMostThinning = 1;

double stroke_cost(const Frame& frame) {
  if (frame.step <= kernels::kShortStroke) return 1 + 2 * frame.step;
  return (4 + std::min(frame.step, 256.0)) * (1 + frame.line_width);
}

/// The cell in which one stroke, of any direction, covers an area so often that it is filled.
double filling_cell(const Frame& frame) {
  return std::sqrt((frame.step + frame.line_width) * frame.line_width / 11);
}

struct Thinning {
  double cell;
  double most_time = std::numeric_limits<double>::infinity();
  bool by_direction = true;
  bool may_sample = false;  ///< Whether it may leave out what would show.

  /// How far the copies of a block must reach to fill its area. A sample leaves some cells empty.
  double spread() const { return cell * (may_sample ? 1.35 : 1); }
};

struct SizedCut {
  double block_size;
  Cut cut;
};

struct CutChoice {
  const SizedCut* cut;
  double time;
};

class DetailStrokes final : public StrokeSource {
 public:
  DetailStrokes(Scene& scene, const Frame& frame, StrokeLimits limits)
      : engine_(scene.engine()),
        frame_(frame),
        rule_(shade_rule(scene, frame)),
        stroke_cost_(stroke_cost(frame)),
        most_strokes_((limits.strokes > 0 ? limits.strokes
                                          : std::max(64.0 * frame.width * frame.height, 120e6)) /
                      stroke_cost_),
        cutter_(scene.plane_graph(), frame, scene.system().step,
                std::min<std::size_t>(engine_.memory().budget() / 1024, 1 << 20),
                [&scene] { scene.poll(); }) {}

  /// Builds the blocks, with the finest thinning that keeps to the limits. False if that is only a
  /// sample, and `may_sample()` is false.
  bool prepare(const std::function<bool()>& may_sample) {
    const std::vector<SizedCut> cuts = make_cuts();
    for (const Thinning& thinning : thinnings(cuts)) {
      if ((thinning.may_sample || cutter_.has_sampled()) && !may_sample()) return false;
      const CutChoice choice = cheapest(cuts, thinning);
      if (choice.time <= thinning.most_time && try_build(*choice.cut, thinning)) return true;
    }
    throw kernels::OverBudget();
  }

  bool has_merged_nodes() const { return cutter_.has_sampled(); }
  bool is_faithful() const { return !thinning_.may_sample && !cutter_.has_sampled(); }

  bool is_sparse() const override { return thinning_.cell > kSolidCell; }

  void visit(const Box& region, const Sink& sink) override {
    const kernels::Projection projection = frame_.projection();
    const kernels::Vector2 half = frame_.half_reach(projection.margin);
    const Box reach{-half.x, -half.y, half.x, half.y};
    // With y down, as in the instances.
    const auto cos = static_cast<float>(projection.turn.x);
    const auto sin = static_cast<float>(-projection.turn.y);
    const double log2_ink = log2_ink_of(cut_);
    const std::size_t most_strokes = engine_.sizes().batch_strokes;
    const std::size_t most_instances =
        std::min(most_strokes / 256, engine_.memory().budget() / 1024);
    InstanceList list(engine_.memory());
    std::vector<kernels::Instance> batch;
    std::size_t strokes = 0;
    for (std::size_t i = 0; i < cut_.size(); ++i) {
      auto instance = blocks_->instance(cut_[i], std::exp2(cut_[i].log2_ink - log2_ink), reach);
      kernels::Similarity<float>& map = instance.placing.map;
      map = {map.cos * cos - map.sin * sin, map.sin * cos + map.cos * sin,
             map.x * cos - map.y * sin + static_cast<float>(projection.half_width),
             map.y * cos + map.x * sin + static_cast<float>(projection.half_height)};
      // A block is placed by its centre, and a lone line by its start.
      const double radius = (instance.strokes.size() == 1 ? 1.5 : 0.75) *
                                cutter_.pixels(cut_[i].node, cut_[i].pose.scale) +
                            projection.margin + thinning_.spread();
      if (!instance.strokes.empty() && region.padded(radius).meets({map.x, map.y, map.x, map.y})) {
        const std::size_t copies = copies_of(cut_[i], instance);
        for (std::size_t copy = 0; copy < copies; ++copy)
          batch.push_back(shifted(instance, copy, copies));
        strokes += copies * instance.strokes.size();
      }
      if (batch.size() >= most_instances || strokes >= most_strokes || i + 1 == cut_.size()) {
        if (strokes > 0) sink(list.upload(batch));
        batch.clear();
        strokes = 0;
      }
    }
  }

 private:
  /// One stroke to a coarse cell would leave a solid area grey. So a block that has lost most of
  /// its segments is drawn several times, spread over a cell.
  std::size_t copies_of(const PlaneInstance& one, const kernels::Instance& block) const {
    if (thinning_.cell <= kCell || block.strokes.size() == 1) return 1;
    const double directions =
        thinning_.by_direction ? std::max(frame_.step / thinning_.cell * 2, 1.0) : 1;
    const double wanted = std::pow(thinning_.spread() / filling_cell(frame_), 2) / directions;
    const double lost = std::exp2(one.log2_ink) / static_cast<double>(block.strokes.size());
    return static_cast<std::size_t>(
        std::max(std::min({std::ceil(wanted), lost, most_copies_}), 1.0));
  }

  /// The copies lie evenly on a disc, like the seeds of a sunflower.
  kernels::Instance shifted(kernels::Instance block, std::size_t copy, std::size_t copies) const {
    constexpr double kGoldenAngle = 2.399963;
    const auto seed = static_cast<double>(copy);
    const double away = thinning_.spread() * std::sqrt(seed / static_cast<double>(copies));
    block.placing.map.x += static_cast<float>(away * std::cos(seed * kGoldenAngle));
    block.placing.map.y += static_cast<float>(away * std::sin(seed * kGoldenAngle));
    block.placing.ink_scale /= static_cast<float>(copies);
    return block;
  }

  /// Cuts of ever smaller nodes, for as long as they stay short.
  std::vector<SizedCut> make_cuts() {
    const double by_memory = kCell * std::sqrt(static_cast<double>(engine_.memory().budget()) / 64);
    const double largest =
        std::min({1.0 * std::max(frame_.width, frame_.height), kLargestBlock, by_memory});
    std::vector<SizedCut> cuts{{largest, cutter_.first_cut(largest)}};
    while (cuts.back().block_size / 2 >= kSmallestBlock) {
      const double size = cuts.back().block_size / 2;
      auto finer = cutter_.finer_cut(
          cuts.back().cut, size,
          std::max(kMostInFinerCuts, std::size_t{frame_.width} * frame_.height / 4096));
      if (!finer) break;
      cuts.push_back({size, std::move(*finer)});
    }
    return cuts;
  }

  /// The ways to thin the strokes, starting with the finest.
  std::vector<Thinning> thinnings(const std::vector<SizedCut>& cuts) const {
    std::vector<Thinning> all;
    if (std::exp2(log2_ink_of(cuts.back().cut)) <= std::min(kFewSegments, most_strokes_))
      all.push_back({kCellForFewSegments});
    for (const double cell : kFinerCells) all.push_back({cell, kQuickCost});
    all.push_back({kSolidCell, kSolidCostPerPixel * frame_.width * frame_.height});
    all.push_back({kCell});
    for (const double cell :
         {kCell, 2 * kCell, std::clamp(filling_cell(frame_), 2 * kCell, 5 * kCell)})
      all.push_back({.cell = cell, .by_direction = false});
    for (int coarser = 4; kCell * coarser <= kCoarsestCell; coarser *= 2)
      all.push_back({.cell = kCell * coarser, .may_sample = true});
    return all;
  }

  DetailSettings settings(const SizedCut& sized, const Thinning& thinning) const {
    const int colours = frame_.colour_mode != ColourMode::turtle ? 1 : frame_.distinct_colours;
    return {frame_.colour_mode, colours,       rule_,
            sized.block_size,   thinning.cell, thinning.by_direction};
  }

  /// Large blocks thin away more overlap, and small ones are quicker to build.
  CutChoice cheapest(const std::vector<SizedCut>& cuts, const Thinning& thinning) {
    CutChoice best{&cuts.back(), std::numeric_limits<double>::infinity()};
    for (const SizedCut& sized : cuts) {
      const DetailCost cost = ThinnedBlocks(cutter_, sized.cut, settings(sized, thinning)).cost();
      // A block that straddles bands is gone through once for each.
      const double rows = band_rows(engine_.memory(), frame_);
      const double repeats = rows < frame_.height ? sized.block_size / rows : 0;
      double time = cost.strokes * (stroke_cost_ + repeats) + kThinningCost * cost.thinned +
                    kOccurrenceCost * static_cast<double>(sized.cut.size());
      if (cost.strokes > most_strokes_ && !thinning.may_sample)
        time += 4 * (cost.strokes - most_strokes_);
      if (cost.bytes <= 0.5 * static_cast<double>(engine_.memory().budget()) && time < best.time) {
        best = {&sized, time};
      }
    }
    return best;
  }

  double count_strokes() const {
    const Box everywhere = Box{0, 0, 0, 0}.padded(1e30);
    std::size_t strokes = 0;
    for (const PlaneInstance& one : cut_)
      strokes += blocks_->instance(one, 0, everywhere).strokes.size();
    return static_cast<double>(strokes);
  }

  bool try_build(const SizedCut& chosen, const Thinning& thinning) {
    const bool may_sample = thinning.may_sample;
    cut_ = chosen.cut;
    thinning_ = thinning;
    blocks_ = std::make_unique<ThinnedBlocks>(cutter_, cut_, settings(chosen, thinning));
    // The estimate takes a node to fill its hull, which few do by more than an eighth.
    if (!may_sample && blocks_->cost().strokes > 8 * most_strokes_) return false;
    if (blocks_->cost().thinned > kMostThinning * most_strokes_ * stroke_cost_ &&
        thinning.cell < kCoarsestCell)
      return false;
    if (!engine_.memory().fits_budget([&] { blocks_->build(engine_); })) return false;
    if (engine_.memory().available() < engine_.memory().budget() / 2) return false;  // The canvas.
    const double strokes = count_strokes();
    most_copies_ = most_strokes_ / strokes;
    if (strokes > most_strokes_ && may_sample) {
      cutter_.merge(cut_, static_cast<std::size_t>(1 + most_strokes_ / strokes *
                                                           static_cast<double>(cut_.size())));
    }
    return strokes <= most_strokes_ || may_sample;
  }

  Engine& engine_;
  Frame frame_;
  kernels::ShadeRule rule_;
  double stroke_cost_;
  double most_strokes_;
  Cutter cutter_;
  Cut cut_;
  std::unique_ptr<ThinnedBlocks> blocks_;
  Thinning thinning_{};
  double most_copies_ = 1;
};

}  // namespace

std::unique_ptr<StrokeSource> make_detail_strokes(Scene& scene, const Frame& frame,
                                                  StrokeLimits limits) {
  auto source = std::make_unique<DetailStrokes>(scene, frame, limits);
  const bool loses_outline = !frame.is_draft && frame.colour_mode != ColourMode::density &&
                             scene.plane_graph().spreads_slowly();
  if (!source->prepare([&] { return !loses_outline || !scene.has_tables(); })) return nullptr;
  if (loses_outline && source->has_merged_nodes()) {
    throw InputError(
        printable(scene.system().name) +
        " is too crowded for so close a view, and its nodes are too many or nest too deep "
        "to keep its outline. Take a smaller n, or all of it in up to 2000 pixels");
  }
  if (!source->is_faithful()) {
    scene.warn(
        "too many parts of the figure overlap in this view to draw them all within the limits "
        "of time and --memory; the picture shows an even sample, with coarser edges");
  }
  return source;
}

}  // namespace lsys
