// Each block's net transform, and its segments in its own frame, in steps.
#pragma once

#include <vector>

#include "geometry/figure.hpp"
#include "graph/walk_word.hpp"
#include "kernels/turtle/blocks.hpp"

namespace lsys {

template <class Motion, class Real>
struct DrawnBlocks {
  std::vector<kernels::Block<Motion>> blocks{kClose + 1};
  std::vector<typename Motion::template Line<Real>> lines;
  std::vector<kernels::Attributes> attributes;

  template <class Step>
  void walk(const Derivation& derivation, const Step& step) {
    for (std::size_t token = blocks.size(); token < derivation.blocks.size(); ++token) {
      const auto first = static_cast<std::uint32_t>(lines.size());
      const auto net = walk_word<typename Motion::Transform>(derivation.blocks[token], step);
      blocks.push_back({net, {first, static_cast<std::uint32_t>(lines.size()) - first}});
    }
  }
};

template <class Real>
DrawnBlocks<kernels::Plane, Real> draw_plane_blocks(const Figure& figure) {
  using Transform = kernels::Plane::Transform;
  const kernels::Plane plane = figure.headings.plane();
  std::vector<Transform> moves;
  for (const Letter& letter : figure.grammar.letters) {
    const Pose pose = figure.headings.pose(letter.command);
    moves.push_back({kernels::Pair<double>{pose.x, pose.y}, pose.heading});
  }
  DrawnBlocks<kernels::Plane, Real> drawn;
  drawn.walk(figure.derivation, [&](Symbol symbol, const Transform& state, std::uint32_t depth) {
    const Transform end = plane.compose(state, moves[symbol]);
    if (figure.grammar.letters[symbol].command.action == Action::draw) {
      drawn.lines.push_back(kernels::Plane::line_between<Real>(state, end));
      drawn.attributes.push_back({depth});
    }
    return end;
  });
  return drawn;
}

/// A command that takes a parameter counts here as if that were 1.
template <class Real>
DrawnBlocks<kernels::Space, Real> draw_space_blocks(const Figure& figure) {
  using kernels::Space;
  std::vector<Space::PreparedCommand> commands;
  for (const Letter& letter : figure.grammar.letters)
    commands.push_back(Space::PreparedCommand::of(letter.command));
  const Recorder recorder(figure);
  DrawnBlocks<Space, Real> drawn;
  drawn.walk(figure.derivation,
             [&](Symbol symbol, const Space::Transform& state, std::uint32_t depth) {
               Space::Transform end = state;
               Space::obey(end, commands[symbol]);
               if (state.is_cut) return end;
               recorder(commands[symbol].command.action, [&](kernels::Corner corner) {
                 drawn.lines.push_back(Space::line_between<Real>(state, end));
                 drawn.attributes.push_back({depth, state.width, state.colour, corner});
               });
               return end;
             });
  return drawn;
}

}  // namespace lsys
