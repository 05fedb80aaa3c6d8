#include "geometry/tree/tree_stream.hpp"

#include "word/growth.hpp"

namespace lsys {
namespace {

constexpr std::size_t kFewBuds = 8;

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

TreeStream::TreeStream(Forest& forest, const Grammar& grammar, std::uint64_t seed,
                       std::function<void(double)> on_work)
    : forest_(forest),
      stride_(grammar.stride()),
      seed_(seed),
      on_work_(std::move(on_work)),
      runs_{{{0, grammar.axiom}, Portions(kFewBuds), 0, true}},
      passed_(grammar.is_stochastic() ? forest.schedule().size() : 0) {
  add_axiom_parameters(grammar, seed, runs_[0].part.parameters);
}

std::pair<std::size_t, std::size_t> TreeStream::end_of_root(std::size_t most_buds) const {
  const WordPart& part = runs_.back().part;
  const std::size_t taken = runs_.back().taken;
  const std::size_t last = std::min(part.word.size(), taken + forest_.usual_weight());
  std::size_t buds = 0;
  std::size_t end = taken;
  for (; end < last; ++end) {
    if (!forest_.may_fire(part.word[end], part.step)) continue;
    if (buds == most_buds) break;
    ++buds;
  }
  return {end, buds};
}

void TreeStream::grow(bool is_early, bool must) {
  lengths_.clear();
  while (!forest_.is_grown()) {
    const std::uint64_t length = forest_.length();
    work_ += static_cast<double>(forest_.buds()) + kWorkOfAStep;
    // The host spells an early tree out as a word, so it had better be small.
    const std::size_t most = is_early ? forest_.usual_weight() / 8 : forest_.most_weight();
    if (!forest_.grow(must && lengths_.empty() ? SIZE_MAX : most,
                      passed_.empty() ? 0 : passed_[forest_.step()]))
      break;
    lengths_.emplace_back(forest_.step(), length);
    if (on_work_) on_work_(work_);
  }
}

void TreeStream::accept(std::size_t end) {
  std::size_t step = runs_.back().part.step;
  for (const auto& [next_step, length] : lengths_) {
    for (; step < next_step && !passed_.empty(); ++step) passed_[step] += length;
  }
  runs_.back().taken = end;
  if (end == runs_.back().part.word.size()) runs_.pop_back();
}

bool TreeStream::next() {
  while (!runs_.empty()) {
    Run& run = runs_.back();
    const auto [end, buds] = end_of_root(run.is_early ? kFewBuds : run.buds_in_root.size());
    const Forest::Root root{seed_, std::span(run.part.word).subspan(run.taken, end - run.taken),
                            std::span(run.part.parameters).subspan(run.taken * stride_)};
    forest_.plant({&root, 1}, run.part.step);
    grow(run.is_early, buds <= kFewBuds);
    if (!run.is_early) run.buds_in_root.learn(buds, forest_);
    if (forest_.is_grown()) {
      run.is_early = false;
      accept(end);
      return true;
    }
    if (buds > kFewBuds) continue;
    if (run.is_early || forest_.buds() <= 16 * kFewBuds) {
      accept(end);
      runs_.push_back({forest_.word(), Portions(kFewBuds)});
    } else {
      run.is_early = true;
    }
  }
  return false;
}

}  // namespace lsys
