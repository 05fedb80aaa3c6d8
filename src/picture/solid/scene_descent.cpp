#include "picture/solid/scene_descent.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "picture/solid/lenses.hpp"
#include "picture/solid/walk_batch.hpp"
#include "scene/descent.hpp"
#include "scene/solid/backing.hpp"
#include "scene/solid/crowd.hpp"
#include "scene/solid/retracing.hpp"
#include "scene/solid/rim.hpp"
#include "scene/solid/work_estimate.hpp"

namespace lsys {
namespace {

// The budget: how many nodes the walk may open for each sample. Measured, a dense bush takes 0.07,
// and a solid cube 0.25.
constexpr double kWorkPerSample = 0.3;
constexpr double kWorkAlwaysAllowed = 5e5;
// The part of a crowded figure that is drawn may cost this many budgets if nothing is hidden. In
// fact most of it is hidden.
constexpr double kBudgetsOfACrowd = 2;
constexpr double kLastLevels = 100;
// A view can look through a figure almost without end, so it is cut off. These limits are in
// budgets. A view stops at the first, unless it is likely to end within the second. The far parts
// matter less to a map of the light, or to a trial that only measures the work, so those stop at
// the third.
constexpr double kBudgetsOfAnyView = 6;
constexpr double kBudgetsOfAViewThatEnds = 200;
constexpr double kBudgetsOfAMap = 2;
// Opening a node on the host takes as long as opening this many in the pass.
constexpr double kWorkOnTheHost = 4;

// The host goes on down to starts of this size, as long as they stay few. That spares each tile a
// part of the way down.
constexpr double kHandyStart = 256;
constexpr std::size_t kFewStarts = 512;
constexpr std::size_t kMostStarts = 1 << 14;
// A lattice in the plane stays under this up to an n of thousands.
constexpr std::size_t kWidestRetracing = 1 << 16;
constexpr double kLeastCell = 0.25;  // In samples.

double budget_for(double samples) { return kWorkPerSample * samples + kWorkAlwaysAllowed; }

}  // namespace

class SceneView::Walk final : Descent<Seen> {
 public:
  Walk(const SceneView& view, const kernels::GBuffer& band)
      : view_(view),
        tables_(view.tables_),
        band_(band),
        // A sample of a crowded figure must be the same in each band.
        region_(view.is_crowded() ? view.whole_ : band),
        batch_(view.engine_, tables_, view.walk_, band),
        budget_(budget_for(static_cast<double>(region_.size()))),
        work_(estimate_work(tables_, view.walk_.detail, view.samples_per_step_)),
        widened_work_(estimate_work(tables_, view.walk_.detail, view.samples_per_step_, true)) {}

  Result run(bool counts_work) {
    is_trial_ = counts_work;
    if (tables_.retraces && !can_draw_every_shape())
      retracing_.emplace(tables_, view_.engine_.memory().available() / 2);
    add_root(waiting_[0]);
    descend();
    batch_.draw();
    if (counts_work || !waiting_.empty()) batch_.catch_up();
    const auto is_unseen = [&](const Seen& seen) {
      const std::optional<Seen> part = in_band(seen);
      return !part || batch_.hides(*part);
    };
    return {std::ranges::all_of(
                waiting_,
                [&](const auto& slab) { return std::ranges::all_of(slab.second, is_unseen); }),
            node_merger_.has_thinned(), batch_.work()};
  }

 private:
  void resume(Crowd& crowd) override {
    std::erase_if(crowd, [&](const Seen& seen) { return is_hidden(seen); });
  }

  void finish(Crowd& crowd) override {
    estimated_work_ += work_of(crowd);
    add_backing(crowd);
    for (const Seen& seen : crowd) {
      if (const auto part = in_band(seen)) batch_.add(*part);
    }
    if (batch_.waiting() < batch_size_ || waiting_.empty()) return;
    batch_.draw();
    batch_.catch_up();
    batch_size_ = std::min(2 * batch_size_, kMostStarts);
  }

  bool shows_order() const { return tables_.is_flat && view_.walk_.shading.per_place != 0; }

  /// It goes behind the crowd, or where the shade shows the order, at its own place in the word.
  void add_backing(Crowd& crowd) {
    Crowd squares;
    for (const kernels::Instance3<double>& triangle : backing_.take()) {
      if (const auto seen = Seen::of(triangle, tables_, region_)) squares.push_back(*seen);
    }
    crowd.insert(crowd.begin(), squares.begin(), squares.end());
    if (shows_order() && !squares.empty())
      std::ranges::stable_sort(crowd, {},
                               [](const Seen& seen) { return seen.instance.lineage.start; });
  }

  bool can_draw_every_shape() const {
    const std::uint32_t root = tables_.root.node;
    return !view_.is_crowded() &&
           work_[root].work >=
               estimate_work(tables_, {0, 0, 0}, view_.samples_per_step_)[root].work;
  }

  bool is_one_band() const { return region_.size() == band_.size(); }
  bool is_hidden(const Seen& seen) const { return is_one_band() && batch_.hides(seen); }
  std::optional<Seen> in_band(const Seen& seen) const {
    return is_one_band() ? seen : Seen::of(seen.instance, tables_, band_);
  }

  /// The estimated work for the part of an instance that is in view.
  double work_of(const Seen& seen) const {
    const bool is_widened = node_merger_.has_thinned() && seen.instance.weight > 1;
    const double side = seen.radius + 1;
    return (is_widened ? widened_work_ : work_)[seen.instance.node].work *
           std::min((seen.bounds.width() + 1) * (seen.bounds.height() + 1) / (side * side), 1.0);
  }

  double work_of(const Crowd& crowd) const {
    double work = 0;
    for (const Seen& seen : crowd) work += work_of(seen);
    return work;
  }

  bool may_go_on() override {
    const double spent = (own_work_ + batch_.work()) / budget_;
    if (band_.is_depth_map || is_trial_) return spent < kBudgetsOfAMap;
    if (spent < kBudgetsOfAnyView) return true;
    double left = 0;
    for (const auto& [rank, slab] : waiting_) left += work_of(slab);
    return spent * (1 + left / estimated_work_) < kBudgetsOfAViewThatEnds;
  }

  /// The largest node that may be a Start. One far wider than the picture would hide its depth, and
  /// so its work, from the budget.
  double largest_start() const {
    // The layers of a flat figure are floats too.
    const double for_floats = kernels::kLargestStart / (tables_.is_flat ? 8 : 1);
    return std::clamp<double>(std::max(band_.width, view_.whole_.end_row), kHandyStart, for_floats);
  }

  void measure(const Crowd& crowd) override {
    if (const auto& poll = view_.engine_.settings().poll) poll();
    const double work = work_of(crowd);
    const double allowed = kBudgetsOfACrowd * budget_;
    // Each survivor of a merge becomes a clump, so the last few levels keep more of them.
    if (is_crowded_ && work < kLastLevels * allowed)
      most_starts_ = std::max(kMostStarts, static_cast<std::size_t>(std::min(budget_ / 48, 1e6)));
    heavy_ = work > allowed ? allowed / static_cast<double>(most_starts_) : HUGE_VAL;
    largest_ = crowd.size() < kFewStarts ? kHandyStart : largest_start();
    // The passes draw a limb as a plain tube, so the host comes down to the wide ones while they
    // are few.
    widest_ =
        tables_.has_limbs && crowd.size() < kMostStarts / 2 ? kernels::kWidestPlainLimb : HUGE_VAL;
    is_crowded_ |= std::ranges::any_of(crowd, [&](const Seen& seen) {
      return work_of(seen) > heavy_ && work_[seen.instance.node].is_crowded();
    });
  }

  bool is_large(const Seen& seen) override {
    return seen.is_node() && (retracing_ || seen.radius > largest_ || seen.is_too_near ||
                              tables_.nodes[seen.instance.node].widest * seen.radius > widest_ ||
                              (is_crowded_ && work_of(seen) > heavy_));
  }

  void open(const Seen& seen, Crowd& crowd) override {
    const kernels::Instance3<double>& parent = seen.instance;
    own_work_ += kWorkOnTheHost;
    const auto scale = static_cast<float>(std::min(scale_of(parent), 1e30));
    kernels::for_each_child(parent, tables_.parts.data(), tables_.nodes[parent.node].parts,
                            view_.steering_, [&](kernels::Instance3<double> child) {
                              if (child.node != kernels::kLimb) child.breadth *= scale;
                              add(child, crowd);
                            });
  }

  /// A view into the depth of a figure is cut into slabs, of which the nearer hide the farther.
  /// Where that leaves too many, close neighbours are merged.
  void thin_out(Crowd& crowd) override {
    if (retracing_) {
      if (crowd.size() < kWidestRetracing) return;
      // It is no lattice after all. A sample of this frontier would not hold the buds that were
      // dropped behind it, so the walk starts again.
      retracing_.reset();
      crowd.clear();
      return add_root(crowd);
    }
    constexpr double kDeep = 48;  // In radii.
    shape_merger_.thin([&] { return crowd.size() - count_nodes(crowd) > most_starts_; },
                       [&](double cell) { merge_by_cells(crowd, tables_, false, cell); });
    const double radius = mean_radius(crowd);
    const auto is_too_deep = [&] {
      const std::size_t nodes = count_nodes(crowd);
      return nodes > kFewStarts &&
             depth_of(crowd) > radius * (nodes > most_starts_ && !is_crowded_ ? 2 : kDeep);
    };
    while (!tables_.is_flat && is_too_deep())
      put_off_far_half(crowd, [](const Seen& seen) { return seen.instance.frame.position.z; });
    if (count_nodes(crowd) > most_starts_) sample(crowd);
  }

  /// Keeps the rim of a crowd and an even sample of the rest.
  void sample(Crowd& crowd) {
    backing_.note(crowd, node_merger_.cell());
    mark_rim(crowd, tables_, shows_order());
    // What is backed is there only to be the seed of the last levels.
    const std::size_t most =
        backing_.is_empty() || most_starts_ > kMostStarts ? most_starts_ : most_starts_ / 3;
    const auto may_merge = [](const Seen& seen) { return seen.is_node() && !seen.is_outermost; };
    node_merger_.thin(
        [&] { return std::cmp_greater(std::ranges::count_if(crowd, may_merge), most); },
        [&](double cell) { merge_by_cells(crowd, tables_, true, cell); });
  }

  void add_root(Crowd& crowd) {
    kernels::Instance3<double> root = tables_.root;
    root.frame = band_.lens.axes.then(view_.to_world_).then(root.frame);
    add(root, crowd);
  }

  /// Adds an instance to a crowd, unless it cannot show.
  void add(const kernels::Instance3<double>& instance, Crowd& crowd) {
    std::optional<Seen> seen = Seen::of(instance, tables_, region_);
    if (!seen || is_hidden(*seen)) return;
    if (retracing_) {  // Its shapes are too many to wait for their turn.
      if (seen->is_node() && retracing_->is_new(instance)) crowd.push_back(*seen);
      if (const auto part = seen->is_node() ? std::nullopt : in_band(*seen)) batch_.add(*part);
      return;
    }
    // The pass plays the roulette again with each Start. It is set up here so that a survivor is
    // certain to win there too.
    const auto scale = static_cast<float>(std::min(seen->radius, 1e15));
    if (!seen->is_node() ||
        view_.walk_.detail.admit(seen->instance, tables_.nodes[instance.node], scale))
      crowd.push_back(*seen);
  }

  const SceneView& view_;
  const SceneTables& tables_;
  const kernels::GBuffer& band_;
  const kernels::GBuffer& region_;  // It keeps what is in view there.
  WalkBatch batch_;
  double budget_;
  std::vector<WorkEstimate> work_;
  std::vector<WorkEstimate> widened_work_;
  bool is_crowded_ = false;
  std::size_t most_starts_ = kMostStarts;
  Thinner node_merger_{kLeastCell};
  Thinner shape_merger_{kLeastCell};
  Backing backing_{tables_, region_};
  std::optional<Retracing> retracing_;  // While it has one, the host opens every node.
  bool is_trial_ = false;
  std::size_t batch_size_ = kFewStarts / 2;
  // A node is opened if its radius, or in a crowd its work, is above these.
  double largest_ = 0;
  double heavy_ = 0;
  double widest_ = HUGE_VAL;  // The same for the radius of its widest tube.
  double own_work_ = 0;
  double estimated_work_ = 1;  // Of all that the batch has been given.
};

SceneView::SceneView(Engine& engine, const SceneTables& tables, const kernels::SceneWalk& on_device,
                     const kernels::Axes<double>& to_world, const kernels::GBuffer& buffer)
    : engine_(engine),
      tables_(tables),
      walk_(on_device),
      to_world_(to_world),
      whole_(scaled(buffer, 1)) {
  const kernels::Axes<double> to_lens = buffer.lens.axes.then(to_world);
  samples_per_step_ = std::hypot(to_lens.heading.x, to_lens.heading.y, to_lens.heading.z);
  steering_ = {to_lens.direction(tables.steering.upward) * (1 / samples_per_step_),
               to_lens.direction(tables.steering.tropism) * (1 / samples_per_step_)};
  walk_.steering = {steering_.upward.as<float>(), steering_.tropism.as<float>()};
}

double SceneView::samples() const { return static_cast<double>(whole_.size()); }

double SceneView::most_work() const {
  // Measured in the crown of honda_tree: a close view can hold this much more than its share.
  constexpr double kDensest = 32;
  const double radius = tables_.facts[tables_.root.node].steps * samples_per_step_;
  return estimate_work(tables_, walk_.detail, samples_per_step_)[tables_.root.node].work *
         std::min(kDensest * samples() / radius / radius, 1.0);
}

bool SceneView::is_crowded() const {
  const WorkEstimate whole =
      estimate_work(tables_, walk_.detail, samples_per_step_)[tables_.root.node];
  return whole.work > kBudgetsOfACrowd * budget_for(samples()) && whole.is_crowded();
}

double SceneView::measure_work() const {
  constexpr double kPilotSamples = 128 * 128;
  kernels::GBuffer pilot = scaled(whole_, std::sqrt(kPilotSamples / samples()));
  Buffer<kernels::Sample> storage(engine_.memory());
  pilot.samples = storage.zeroed(pilot.size());
  SceneView view(engine_, tables_, walk_, to_world_, pilot);
  // Bounds are loose, so the nodes that they fail to hide grow a little faster than the area.
  return view.draw(pilot, true).work * std::pow(samples() / view.samples(), 1.17);
}

void SceneView::keep_to_budget() {
  constexpr float kLargestFaintArea = 16;
  constexpr float kMostCoarsening = 2.5;
  constexpr float kMostFaintCoarsening = 8;
  const double budget = budget_for(samples());
  kernels::Detail& detail = walk_.detail;
  // Faint nodes go first, since they show the least of their shape.
  while (detail.faint_area < kLargestFaintArea && most_work() > budget) {
    detail.faint_area *= 2;
    detail.faint_size *= 1.26F;
  }
  if (most_work() < 4 * budget || samples() < kWorkAlwaysAllowed || is_crowded()) return;
  // Much may be hidden, and only drawing tells how much.
  const auto wanted = static_cast<float>(
      std::clamp<double>(std::sqrt(measure_work() / budget), 1, kMostFaintCoarsening));
  const float factor = std::min(wanted, kMostCoarsening);
  detail = {detail.size * factor, detail.faint_area * factor * factor, detail.faint_size * wanted};
  // Each tile opens a node that reaches into it, so coarse nodes get larger tiles, as long as those
  // are enough for the threads.
  constexpr double kFewestTiles = 16;
  std::int32_t& side = walk_.tile_side;
  for (const float from : {1.2F, kMostCoarsening})
    side *= wanted > from && 4.0 * side * side * kFewestTiles <= samples() ? 2 : 1;
}

SceneView::Result SceneView::draw(const kernels::GBuffer& band, bool counts_work) const {
  return Walk(*this, band).run(counts_work);
}

}  // namespace lsys
