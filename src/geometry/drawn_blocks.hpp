// Each block's net transform, and its segments in its own frame, in steps.
#pragma once

#include <vector>

#include "geometry/figure.hpp"
#include "graph/walk_word.hpp"
#include "kernels/turtle/blocks.hpp"
#include "kernels/turtle/steered.hpp"

namespace lsys {

template <class Motion, class Real>
struct DrawnBlocks {
  std::vector<kernels::Block<Motion>> blocks{kClose + 1};
  std::vector<typename Motion::template Line<Real>> lines;
  std::vector<kernels::Attributes> attributes;

  /// Calls `step(prepared, state, depth)` for each command, as `prepare(command)` has made it.
  template <class Prepare, class Step>
  void walk(const Figure& figure, const Prepare& prepare, const Step& step) {
    const Derivation& derivation = figure.derivation;
    const std::vector<Letter>& letters = figure.grammar.letters;
    std::vector<decltype(prepare(Command{}))> by_symbol;
    by_symbol.reserve(letters.size());
    for (const Letter& letter : letters) by_symbol.push_back(prepare(letter.command));
    for (std::size_t token = blocks.size(); token < derivation.blocks.size(); ++token) {
      const auto first = static_cast<std::uint32_t>(lines.size());
      const std::span<const Symbol> word = derivation.blocks[token];
      const auto net = walk_word<typename Motion::Transform>(
          word, [&](std::size_t i, const auto& state, std::uint32_t depth) {
            if (!letters[word[i]].command.takes_parameter)
              return step(by_symbol[word[i]], state, depth);
            return step(prepare(derivation.command_in(figure.grammar, token, i)), state, depth);
          });
      blocks.push_back({net, {first, static_cast<std::uint32_t>(lines.size()) - first}});
    }
  }
};

template <class Real>
DrawnBlocks<kernels::Plane, Real> draw_plane_blocks(const Figure& figure) {
  using Transform = kernels::Plane::Transform;
  struct Move {
    Transform net;
    bool draws;
  };
  const auto prepare = [&](const Command& command) {
    const Pose pose = figure.headings.pose(command);
    return Move{{kernels::Pair<double>{pose.x, pose.y}, pose.heading},
                command.action == Action::draw};
  };
  const kernels::Plane plane = figure.headings.plane();
  DrawnBlocks<kernels::Plane, Real> drawn;
  drawn.walk(figure, prepare, [&](const Move& move, const Transform& state, std::uint32_t depth) {
    const Transform end = plane.compose(state, move.net);
    if (move.draws) {
      drawn.lines.push_back(kernels::Plane::line_between<Real>(state, end));
      drawn.attributes.push_back({depth});
    }
    return end;
  });
  return drawn;
}

/// A parameter that goes with its token counts here as if it were 1.
template <class Real>
DrawnBlocks<kernels::Space, Real> draw_space_blocks(const Figure& figure) {
  using kernels::Space;

  DrawnBlocks<Space, Real> drawn;
  drawn.walk(
      figure, [](const Command& command) { return Space::PreparedCommand::of(command); },
      [&](const Space::PreparedCommand& prepared, const Space::Transform& state,
          std::uint32_t depth) {
        Space::Transform end = state;
        Space::obey(end, prepared);
        if (state.is_cut) return end;
        for_each_record(figure.content, prepared.command, [&](kernels::Corner corner) {
          drawn.lines.push_back(Space::line_between<Real>(state, end));
          const float lag =
              prepared.command.action == Action::mark_vertex ? 1 - prepared.command.share : 0;
          drawn.attributes.push_back({depth, state.width, state.colour, corner,
                                      corner == kernels::Corner::tags
                                          ? prepared.command.tag
                                          : static_cast<std::uint8_t>(std::lround(lag * 255))});
        });
        return end;
      });
  return drawn;
}

/// Its blocks are single symbols, which draw as they would in space.
template <class Real>
DrawnBlocks<kernels::Steered, Real> draw_steered_blocks(const Figure& figure) {
  auto [in_space, lines, attributes] = draw_space_blocks<Real>(figure);
  DrawnBlocks<kernels::Steered, Real> drawn{{}, std::move(lines), std::move(attributes)};
  for (const auto& block : in_space) drawn.blocks.push_back({{}, block.segments});
  return drawn;
}

}  // namespace lsys
