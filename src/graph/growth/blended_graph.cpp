#include "graph/growth/blended_graph.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace lsys {
namespace {

class GraphBlender {
 public:
  enum class Outcome { done, needs_paint, gives_up };

  GraphBlender(const ModuleGraph& graph, const TwoGenerations& rules, Engine& engine,
               std::uint64_t seed)
      : graph_(graph),
        system_(rules.older.system),
        most_places_(engine.memory().budget() / kBytesPerPlace),
        last_round_(engine, rules, seed),
        modules_(leaves_, kUnused) {
    // Only leaves that are in the word are rewritten. The others have made-up parameters, which a
    // rule might fail on.
    const std::size_t stride = rules.older.stride();
    WordPart used;
    for (const NodeId leaf : graph.children.items) {
      if (leaf >= leaves_ || modules_[leaf] != kUnused) continue;
      modules_[leaf] = used.word.size();
      used.word.push_back(graph.modules.word[leaf]);
      std::ranges::copy(std::span(graph.modules.parameters).subspan(leaf * stride, stride),
                        std::back_inserter(used.parameters));
    }
    last_round_.take(std::move(used));
  }

  /// Unless it `tracks_paint`, it supposes that no module depends on that.
  Outcome run(bool tracks_paint) {
    made_.clear();
    result = {};
    PaintTracker tracker(system_);
    std::vector<NodeId> children;  // Of the open nodes.
    std::vector<Open> open{
        {{static_cast<NodeId>(leaves_ + graph_.children.size() - 1), false, 0, 0}}};
    while (!open.empty()) {
      Open& last = open.back();
      const std::span<const NodeId> own = graph_.children[std::get<0>(last.place) - leaves_];
      if (last.next == own.size()) {
        const auto id = static_cast<NodeId>(kNode + result.children.size());
        result.children.add(std::span(children).last(own.size()));
        children.resize(children.size() - own.size());
        children.push_back(id);
        made_[last.place] = {id, tracker.paint};
        open.pop_back();
        continue;
      }
      if (made_.size() > most_places_) return Outcome::gives_up;
      const NodeId child = own[last.next++];
      const bool is_followed =
          last.next == own.size() ? std::get<1>(last.place) : !is_closing(own[last.next]);
      const Paint paint = tracks_paint ? tracker.paint : Paint{};
      const Place place{child, is_followed, paint.width, paint.colour.index};
      auto known = made_.find(place);
      if (known == made_.end() && child >= leaves_) {
        open.push_back({place});
        continue;
      }
      if (known == made_.end()) {
        const Blend& blend = last_round_.blend_of(modules_[child], {paint, is_followed});
        if (blend.depends_on_paint && !tracks_paint) return Outcome::needs_paint;
        if (std::ranges::any_of(blend.commands, is_growing_corner)) return Outcome::gives_up;
        known = made_.emplace(place, Made{static_cast<NodeId>(result.commands.size())}).first;
        result.commands.add(blend.commands);
      }
      children.push_back(known->second.id);
      if (child >= leaves_) {
        tracker.paint = known->second.paint_after;
      } else if (tracks_paint) {
        for (const GrowingCommand& one : result.commands[known->second.id])
          tracker.take(one.command);
      }
    }
    for (NodeId& id : result.children.items)
      id = id < kNode ? id : id - kNode + static_cast<NodeId>(result.commands.size());
    return Outcome::done;
  }

  BlendedGraph result;

 private:
  static constexpr std::size_t kBytesPerPlace = 256;
  static constexpr std::size_t kUnused = SIZE_MAX;
  static constexpr NodeId kNode = 1U << 31;  // Nodes count from here, until the leaves are known.

  /// A node, whether it is followed, and the width and the colour that it starts with.
  using Place = std::tuple<NodeId, bool, float, int>;

  struct Open {
    Place place;
    std::size_t next = 0;
  };

  struct Made {
    NodeId id;
    Paint paint_after{};
  };

  static bool is_growing_corner(const GrowingCommand& one) {
    return one.command.action == Action::mark_vertex && one.command.share < 1;
  }

  bool is_closing(NodeId id) const { return id < leaves_ && graph_.modules.word[id] == kClose; }

  const ModuleGraph& graph_;
  const System& system_;
  std::size_t leaves_ = graph_.modules.word.size();
  std::size_t most_places_;
  LastRound last_round_;
  std::vector<std::size_t> modules_;  // By leaf: its position in the last round.
  std::map<Place, Made> made_;
};

}  // namespace

std::optional<BlendedGraph> blend_graph(const ModuleGraph& graph, const TwoGenerations& rules,
                                        Engine& engine, std::uint64_t seed) {
  GraphBlender blender(graph, rules, engine, seed);
  GraphBlender::Outcome outcome = blender.run(false);
  if (outcome == GraphBlender::Outcome::needs_paint) outcome = blender.run(true);
  if (outcome != GraphBlender::Outcome::done) return std::nullopt;
  return std::move(blender.result);
}

}  // namespace lsys
