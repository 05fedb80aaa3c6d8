#include "geometry/tree/tree_stream.hpp"

#include "word/growth.hpp"

namespace lsys {
namespace {

constexpr std::size_t kFewBuds = 8;
constexpr std::size_t kHeaviestEarlyTree = 1 << 14;

}  // namespace

bool suits_trees(const Grammar& grammar) {
  return !grammar.has_contexts() && !grammar.has_variants() && grammar.has_balanced_successors() &&
         !grammar.uses({Action::cut, Action::scale_angle, Action::draw_second, Action::move_second,
                        Action::turn_second, Action::turn_unmirrored});
}

bool branches_out(const Grammar& grammar) {
  bool has_branches = false;
  for (std::size_t symbol = 0; symbol < grammar.letters.size(); ++symbol) {
    for (const Alternative& rule : grammar.letters[symbol].alternatives) {
      int depth = 0;
      int copies_in_stem = 0;
      for (const Symbol one : rule.successor) {
        depth += one == kOpen ? 1 : one == kClose ? -1 : 0;
        has_branches |= rule.production && depth > 0;
        copies_in_stem += depth == 0 && one == symbol ? 1 : 0;
      }
      if (copies_in_stem > 1 && rule.phase == Phase::production) return false;
    }
  }
  return has_branches;
}

TreeStream::TreeStream(Grove& grove, const Grammar& grammar, const Plants& plants,
                       const std::function<void(double)>& on_work)
    : grove_(grove), grammar_(grammar), plants_(plants), on_work_(on_work) {}

std::span<const TreeStream::Share> TreeStream::next() {
  for (shares_.clear(); shares_.empty() && plant_ < plants_.count;) {
    try {
      if (runs_.empty() && are_large_) start_plant();
      runs_.empty() ? grow_whole_plants() : grow_stretches();
    } catch (const InputError& error) {
      if (plants_.count == 1) throw;
      throw PlantError(plants_.seed_of(plant_), error);
    }
  }
  return shares_;
}

void TreeStream::grow_whole(Forest& forest, kernels::Interval plants) const {
  const std::size_t count = plants.end - plants.begin;
  std::vector<double> parameters;
  std::vector<double> constants;
  std::vector<Forest::Root> roots(count);
  try {
    for (std::size_t i = 0; i < count; ++i) {
      roots[i].seed = plants_.seed_of(plants.begin + i);
      add_axiom_parameters(grammar_, roots[i].seed, parameters);
      plants_.add_constants(plants.begin + i, constants);
    }
    const std::size_t stride = parameters.size() / count;
    const std::size_t varying = grammar_.varying_constants.size();
    for (std::size_t i = 0; i < count; ++i)
      roots[i] = {roots[i].seed, grammar_.axiom, std::span(parameters).subspan(i * stride, stride),
                  std::span(constants).subspan(i * varying, varying)};
    forest.plant(roots, 0);
    while (!forest.is_grown() &&
           forest.grow(count == 1 ? forest.capacity() / 2 : forest.most_weight(), 0)) {
    }
  } catch (const InputError&) {
    forest.give_up();  // The fault is met again once its plant is alone.
  }
}

void TreeStream::grow_whole_plants() {
  const std::size_t most = plants_in_forest_.are_heavy() ? grove_.size() : 1;
  const std::uint64_t left = plants_.count - plant_;
  const std::size_t each = std::min(plants_in_forest_.size(), (left - 1) / most + 1);
  const kernels::Tiling portions{std::min(left, most * each), each};
  for (std::size_t i = 0; i < portions.tiles(); ++i)
    shares_.push_back({{plant_ + portions[i].begin, plant_ + portions[i].end}});
  grove_.make_ready(shares_.size());
  grove_.for_each(Stage::expand, shares_.size(),
                  [&](std::size_t i) { grow_whole(grove_[i], shares_[i].plants); });
  for (std::size_t i = 0; i < shares_.size(); ++i) {
    const auto [first, end] = shares_[i].plants;
    plants_in_forest_.learn(end - first, grove_[i]);
    if (grove_[i].is_grown()) {
      plant_ = end;
    } else {
      are_large_ = end - first == 1;
      shares_.resize(i);
    }
  }
}

void TreeStream::start_plant() {
  runs_.push_back({{0, grammar_.axiom}, 0, true});
  add_axiom_parameters(grammar_, plants_.seed_of(plant_), runs_[0].part.parameters);
  constants_.clear();
  plants_.add_constants(plant_, constants_);
  passed_.assign(grammar_.is_stochastic() ? grove_[0].schedule().size() : 0, 0);
  has_begun_ = false;
  work_ = 0;
}

Portions& TreeStream::buds_in_root() {
  return buds_in_root_.try_emplace(runs_.back().part.step, kFewBuds).first->second;
}

// Near the end of a run, the threads take equal parts of what is left.
std::size_t TreeStream::buds_in_stretch(std::size_t threads) {
  const Run& run = runs_.back();
  if (run.is_early) return kFewBuds;
  const std::size_t in_round = threads * buds_in_root().size();
  std::size_t left = 0;
  const std::size_t end =
      std::min(run.part.word.size(), run.taken + 2 * threads * grove_[0].usual_weight());
  for (std::size_t i = run.taken; i < end && left < 2 * in_round; ++i)
    left += grove_[0].may_fire(run.part.word[i], run.part.step) ? 1 : 0;
  const std::size_t parts = left > in_round ? 2 * threads : threads;
  return std::max((left + parts - 1) / parts, kFewBuds);
}

void TreeStream::cut_stretches() {
  const Run& run = runs_.back();
  const WordPart& part = run.part;
  const std::size_t most = run.is_early || !buds_in_root().are_heavy() ? 1 : grove_.size();
  const std::size_t most_buds = buds_in_stretch(most);
  const Forest& forest = grove_[0];
  stretches_.clear();
  do {
    const std::size_t begin = stretches_.empty() ? run.taken : stretches_.back().end;
    const std::size_t last = std::min(part.word.size(), begin + forest.usual_weight());
    Stretch& stretch = stretches_.emplace_back(Stretch{begin, begin});
    for (; stretch.end < last; ++stretch.end) {
      if (!forest.may_fire(part.word[stretch.end], part.step)) continue;
      if (stretch.buds == most_buds) break;
      ++stretch.buds;
    }
  } while (stretches_.size() < most && stretches_.back().end < part.word.size());
  grove_.make_ready(stretches_.size());
}

/// Takes a stretch up to that step, unless it gets stuck. One of a few buds takes at least one
/// step.
void TreeStream::advance(std::size_t index, std::size_t until) {
  const Run& run = runs_.back();
  Stretch& stretch = stretches_[index];
  Forest& forest = grove_[index];
  if (!std::exchange(stretch.is_planted, true)) {
    const Forest::Root root{
        plants_.seed_of(plant_),
        std::span(run.part.word).subspan(stretch.begin, stretch.end - stretch.begin),
        std::span(run.part.parameters).subspan(stretch.begin * grammar_.stride()), constants_};
    forest.plant({&root, 1}, run.part.step);
  }
  try {
    while (forest.step() < until && !stretch.is_stuck) {
      const std::uint64_t length = forest.length();
      // The host spells an early tree out as a word, so it had better be small.
      const std::size_t most = stretch.buds <= kFewBuds && stretch.lengths.empty() ? SIZE_MAX
                               : run.is_early
                                   ? std::min(forest.usual_weight() / 8, kHeaviestEarlyTree)
                                   : forest.most_weight();
      stretch.is_stuck = !forest.grow(most, stretch.first_index);
      if (!stretch.is_stuck) stretch.lengths.emplace_back(forest.step(), length);
    }
  } catch (const InputError&) {
    if (index == 0) throw;
    forest.give_up();  // The fault is met again once this stretch is the first.
    stretch.is_stuck = true;
  }
}

// A stretch's random numbers depend on the lengths of all before it, so they take each step
// together.
std::size_t TreeStream::grow_in_step() {
  const std::size_t end = grove_[0].schedule().size();
  std::size_t count = stretches_.size();
  for (std::size_t step = runs_.back().part.step;;) {
    std::uint64_t index = step < passed_.size() ? passed_[step] : 0;
    for (std::size_t i = 0; i < count; ++i) {
      Stretch& stretch = stretches_[i];
      stretch.first_index = index;
      index += stretch.is_planted ? grove_[i].length() : stretch.end - stretch.begin;
      work_ += static_cast<double>(stretch.is_planted ? grove_[i].buds() : stretch.buds);
    }
    grove_.for_each(Stage::expand, count,
                    [&](std::size_t i) { advance(i, std::min(step + 1, end)); });
    if (on_work_) on_work_(work_ += kWorkOfAStep);
    step = end;
    for (std::size_t i = 0; i < count; ++i) {
      if (stretches_[i].is_stuck) count = i;
      if (i < count) step = std::min(step, grove_[i].step());
    }
    if (step == end) return count;
  }
}

void TreeStream::accept(const Stretch& stretch) {
  std::size_t step = runs_.back().part.step;
  for (const auto& [next_step, length] : stretch.lengths) {
    for (; step < next_step && !passed_.empty(); ++step) passed_[step] += length;
  }
  runs_.back().taken = stretch.end;
  if (stretch.end == runs_.back().part.word.size()) runs_.pop_back();
}

void TreeStream::grow_stretches() {
  cut_stretches();
  const std::size_t grown = grow_in_step();
  Run& run = runs_.back();
  for (std::size_t i = 0; i < std::min(grown + 1, stretches_.size()) && !run.is_early; ++i)
    buds_in_root().learn(stretches_[i].buds, grove_[i]);
  if (grown > 0) {
    run.is_early = false;
    for (std::size_t i = 0; i < grown; ++i) {
      accept(stretches_[i]);
      shares_.push_back({{plant_, plant_ + 1}, !std::exchange(has_begun_, true), runs_.empty()});
    }
    if (!runs_.empty()) return;
    ++plant_;
    are_large_ = !shares_[0].starts_plants;
  } else if (stretches_[0].buds > kFewBuds) {
    return;
  } else if (run.is_early || grove_[0].buds() <= 16 * kFewBuds) {
    accept(stretches_[0]);
    runs_.push_back({grove_[0].word()});
  } else {
    run.is_early = true;
  }
}

}  // namespace lsys
