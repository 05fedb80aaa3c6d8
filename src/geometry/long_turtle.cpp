#include "geometry/long_turtle.hpp"

#include <algorithm>

#include "geometry/segment_path.hpp"
#include "kernels/base/memory.hpp"
#include "kernels/turtle/steering.hpp"

namespace lsys {
namespace {

constexpr std::size_t kMostSteeredNodes = 300'000;  // They take a few seconds.

std::size_t bytes_of_a_move() {
  constexpr std::size_t kNumbers = 12;
  constexpr std::size_t kBytesBesideDigits = 64;
  return kNumbers * (static_cast<std::size_t>(mpfr_get_default_prec()) / 8 + kBytesBesideDigits);
}

}  // namespace

LongTurtle::LongTurtle(const WordGraph& graph, std::size_t memory, std::function<void()> poll)
    : graph_(graph), most_moves_(memory / bytes_of_a_move()), poll_(std::move(poll)) {
  for (NodeId id = 0; id <= graph.root(); ++id) {
    stem_steers_.push_back(
        graph.is_leaf(id) ? steers(id)
                          : std::ranges::any_of(without_closed_branches(graph.children(id)),
                                                [&](NodeId child) { return stem_steers_[child]; }));
  }
  const Point facing = cos_and_sin(LongNumber(graph.grammar().system.heading));
  Space::rotate(state_.axes.heading, state_.axes.left, {facing.x, facing.y});
}

bool LongTurtle::steers(NodeId leaf) const {
  const Action action = graph_.command(leaf).action;
  const auto& tropism = graph_.grammar().system.tropism;
  return action == Action::level || action == Action::bend ||
         (action == Action::draw && tropism && (*tropism)[3] != 0);
}

void LongTurtle::obey(Space::Transform& state, NodeId leaf) {
  const Command command = graph_.command(leaf);
  if (command.action == Action::none) return;
  Space::PreparedCommand prepared{command, {}, command.amount};
  if (Space::takes_angle(command.action)) {
    if (turns_.size() > most_moves_) turns_.clear();
    const auto [known, is_new] = turns_.try_emplace(command.amount);
    if (is_new) {
      const Point turn = cos_and_sin(prepared.amount);
      known->second = {turn.x, turn.y};
    }
    prepared.turn = known->second;
  }
  Space::obey(state, prepared);
}

void LongTurtle::steer(NodeId leaf) {
  const Command command = graph_.command(leaf);
  const LongNumber scale = state_.axes.heading.length();
  if (command.action == Action::level) return kernels::level(state_.axes, scale, Point{0, 1, 0});
  if (command.action == Action::bend)
    return kernels::bend(state_.axes, scale, Point{0, -1, 0}, LongNumber(command.amount));
  const auto [x, y, z, susceptibility] =
      graph_.grammar().system.tropism.value_or(std::array<double, 4>{});
  kernels::bend(state_.axes, scale, Point{x, y, z},
                susceptibility * LongNumber::degrees_per_radian());
}

const LongTurtle::Space::Transform& LongTurtle::net_move(NodeId node) {
  const auto is_missing = [&](NodeId id) {
    return !graph_.is_leaf(id) && !net_moves_.contains(id);
  };
  for (std::vector<NodeId> wanted{node}; !wanted.empty();) {
    const NodeId id = wanted.back();
    if (!is_missing(id)) {
      wanted.pop_back();
      continue;
    }
    const std::vector<NodeId> stem = without_closed_branches(graph_.children(id));
    std::ranges::copy_if(stem, std::back_inserter(wanted), is_missing);
    if (wanted.back() != id) continue;
    if (net_moves_.size() >= most_moves_)
      throw kernels::OverBudget("the long numbers of its moves");
    poll_();
    Space::Transform net;
    for (const NodeId child : stem) {
      if (graph_.is_leaf(child))
        obey(net, child);
      else
        net = Space::compose(net, net_moves_.at(child));
    }
    net_moves_.emplace(id, net);
  }
  return net_moves_.at(node);
}

bool LongTurtle::go_through(NodeId node) {
  for (std::vector<NodeId> ahead{node}; !ahead.empty();) {  // The next is last.
    const NodeId id = ahead.back();
    ahead.pop_back();
    if (graph_.is_leaf(id)) {
      obey(state_, id);
      if (stem_steers_[id]) steer(id);
    } else if (!stem_steers_[id]) {
      state_ = Space::compose(state_, net_move(id));
    } else {
      const std::vector<NodeId> stem = without_closed_branches(graph_.children(id));
      if ((opened_ += stem.size()) > kMostSteeredNodes) return false;
      poll_();
      ahead.insert(ahead.end(), stem.rbegin(), stem.rend());
    }
  }
  return true;
}

}  // namespace lsys
