#include "scene/exact/excerpt.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "geometry/features.hpp"
#include "graph/node_maker.hpp"

namespace lsys {
namespace {

using Commands = std::vector<Command>;

Command command(Action action, Wide amount = 0) {
  return {.action = action, .amount = static_cast<double>(amount)};
}

Command command_to_set(kernels::ColourChange colour) {
  colour.sets = 1;
  return colour.command();
}

Wide degrees_of(Wide y, Wide x) { return std::atan2(y, x) * (180 / std::numbers::pi_v<Wide>); }

/// Adds commands that take a turtle at the origin, facing along x, to a point, and leave it facing
/// along x.
void add_move_to(Commands& commands, const WidePoint& to) {
  commands.insert(commands.end(), {command(Action::move, to.x), command(Action::turn, 90),
                                   command(Action::move, to.y), command(Action::turn, -90)});
  if (to.z == 0) return;
  commands.insert(commands.end(), {command(Action::pitch, -90), command(Action::move, to.z),
                                   command(Action::pitch, 90)});
}

/// Adds commands that give a turtle facing along x those axes: a turn, a pitch and a roll, and
/// perhaps a mirror.
void add_turn_to(Commands& commands, const WideAxes& axes, bool is_3d) {
  const auto& [heading, left, up, position] = axes;
  const bool is_mirrored = heading.cross(left).dot(is_3d ? up : WidePoint{0, 0, 1}) < 0;
  const Wide bearing = std::atan2(heading.y, heading.x);
  commands.push_back(command(Action::turn, degrees_of(heading.y, heading.x)));
  if (const Wide scale = heading.length(); is_3d && scale > 0) {
    const Wide level = std::hypot(heading.x, heading.y);
    const WidePoint level_left = level > 0 ? WidePoint{-heading.y / level, heading.x / level, 0}
                                           : WidePoint{0, std::cos(bearing), 0};
    const WidePoint wanted = left * (is_mirrored ? -1 : 1);
    commands.push_back(command(Action::pitch, degrees_of(-heading.z, level)));
    commands.push_back(
        command(Action::roll,
                degrees_of(wanted.dot(heading.cross(level_left)) / scale, wanted.dot(level_left))));
  }
  if (is_mirrored) commands.push_back(command(Action::mirror));
}

/// A share of a count that may be beyond the range of a double.
double share_of(const mpz_class& part, const mpz_class& whole) {
  if (whole == 0) return 0;
  long part_exponent = 0;
  long whole_exponent = 0;
  const double ratio = mpz_get_d_2exp(&part_exponent, part.get_mpz_t()) /
                       mpz_get_d_2exp(&whole_exponent, whole.get_mpz_t());
  return std::scalbln(ratio, part_exponent - whole_exponent);
}

class ExcerptMaker {
 public:
  ExcerptMaker(const ExactFigure& figure, std::span<const FigurePiece> pieces, Wide width_factor)
      : figure_(figure), pieces_(pieces), width_factor_(width_factor) {
    // The nodes' own lengths take over the scale of the largest, so that none leaves a double.
    Wide largest = -1;
    for (const FigurePiece& piece : pieces) {
      const Wide scale = piece.axes.heading.as<Wide>().length();
      if (!is_node(piece) || piece.radius <= largest || scale == 0) continue;
      largest = piece.radius;
      length_factor_ = std::exp2(std::round(std::log2(scale)));
    }
    // With the letters of the whole figure, it is drawn in the same way.
    for (const Letter& letter : graph_.grammar().letters) excerpt_.letter_for(letter.command);
    if (features_.has_widths) excerpt_.letter_for(command(Action::set_width));
  }

  CommandWord make() && {
    const std::vector<bool> is_reached = reached_nodes();
    std::vector<NodeId> node_of(is_reached.size(), NodeMaker::kErased);
    for (NodeId leaf = 0; leaf < graph_.leaves(); ++leaf) {
      if (leaf <= kClose) {
        node_of[leaf] = leaf;
      } else if (is_reached[leaf] && graph_.command(leaf).action != Action::none) {
        node_of[leaf] = excerpt_.leaf_for(rescaled(graph_.command(leaf)));
      }
    }
    Pieces<NodeId> words;  // For each piece, its placing and then its own leaves.
    for (const FigurePiece& piece : pieces_) {
      figure_.poll();
      words.add(leaves_for(placing_of(piece)));
      words.add(leaves_for(drawing_of(piece)));
    }

    NodeMaker nodes(excerpt_.symbols.size());
    const auto copy_of = [&](NodeId id) { return node_of[id]; };
    for (NodeId id = graph_.leaves(); id <= graph_.root(); ++id) {
      if (is_reached[id]) node_of[id] = nodes.make(graph_.children(id), copy_of);
    }
    std::vector<NodeId> root;
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      figure_.poll();
      const NodeId placing = nodes.make(words[2 * i], std::identity());
      const NodeId drawing = is_node(pieces_[i]) ? node_of[pieces_[i].node]
                                                 : nodes.make(words[2 * i + 1], std::identity());
      root.insert(root.end(), {kOpen, placing, drawing, kClose});
    }
    excerpt_.children = std::move(nodes).make_root(root, std::identity());
    note_places();
    return std::move(excerpt_);
  }

 private:
  bool is_node(const FigurePiece& piece) const {
    return piece.corners.empty() && !graph_.is_leaf(piece.node);
  }

  std::vector<bool> reached_nodes() const {
    std::vector<bool> is_reached(graph_.size().nodes);
    for (const FigurePiece& piece : pieces_) {
      if (is_node(piece)) is_reached[piece.node] = true;
    }
    for (NodeId id = graph_.root(); id >= graph_.leaves(); --id) {
      if (!is_reached[id]) continue;
      for (const NodeId child : graph_.children(id)) is_reached[child] = true;
    }
    return is_reached;
  }

  Command rescaled(Command given) const {
    const bool is_length = given.action == Action::draw || given.action == Action::move;
    const Wide factor = is_length                           ? length_factor_
                        : given.action == Action::set_width ? width_factor_
                                                            : 1;
    given.amount = static_cast<double>(given.amount * factor);
    return given;
  }

  Commands placing_of(const FigurePiece& piece) const {
    const WideAxes axes = piece.axes.as<Wide>();
    Commands commands;
    add_move_to(commands, piece.corners.empty() ? axes.position : WidePoint{0, 0, 0});
    if (features_.has_colours) commands.push_back(command_to_set(piece.colour));
    if (!piece.corners.empty()) return commands;
    add_turn_to(commands, axes, features_.is_3d);
    const Wide scale = axes.heading.length() / length_factor_;
    if (is_node(piece) && std::abs(scale - 1) > 1e-15L)
      commands.push_back(command(Action::scale, scale));
    if (piece.width >= 0)
      commands.push_back(command(Action::set_width, piece.width * width_factor_));
    if (piece.width < 0 && piece.width != -1)
      commands.push_back(command(Action::narrow, -piece.width));
    return commands;
  }

  /// The commands that draw a piece which is a polygon or a trimmed segment. Empty for a node.
  Commands drawing_of(const FigurePiece& piece) const {
    if (is_node(piece)) return {};
    if (piece.corners.empty()) {
      const Wide scale = piece.axes.heading.as<Wide>().length();
      const bool is_unscaled = std::abs(scale - 1) <= 1e-15L;
      return {command(Action::draw, graph_.command(piece.node).amount * (is_unscaled ? 1 : scale))};
    }
    Commands commands{command(Action::open_polygon)};
    auto tag = piece.tags.begin();
    for (std::size_t corner = 0; corner < piece.corners.size(); ++corner) {
      commands.push_back(kOpening);
      add_move_to(commands, piece.corners[corner].as<Wide>());
      commands.insert(commands.end(),
                      {{.action = Action::mark_vertex, .marks_corner = true}, kClosing});
      for (; tag != piece.tags.end() && tag->corners_before == corner + 1; ++tag) {
        if (features_.has_colours) commands.push_back(command_to_set(tag->colour));
        commands.push_back({.action = Action::tag, .tag = tag->tag, .amount = 1});
      }
    }
    commands.push_back(command(Action::close_polygon));
    return commands;
  }

  std::vector<NodeId> leaves_for(const Commands& commands) {
    std::vector<NodeId> leaves;
    leaves.reserve(commands.size());
    for (const Command& one : commands) leaves.push_back(excerpt_.leaf_for(one));
    return leaves;
  }

  void note_places() {
    const mpz_class& whole = figure_.segments(graph_.root());
    mpz_class own = 0;
    for (const FigurePiece& piece : pieces_) {
      const mpz_class segments = piece.corners.empty() ? figure_.segments(piece.node) : 0;
      excerpt_.places.push_back({own.fits_ulong_p() ? own.get_ui() : UINT64_MAX,
                                 share_of(piece.segments_before, whole), share_of(segments, whole),
                                 piece.depth});
      own += segments;
      if (piece.sequels)
        excerpt_.places.back().sequels = {static_cast<float>(piece.sequels->set * width_factor_),
                                          piece.sequels->inherited};
    }
  }

  const ExactFigure& figure_;
  const WordGraph& graph_ = figure_.graph();
  Features features_{graph_.grammar()};
  std::span<const FigurePiece> pieces_;
  Wide width_factor_;
  Wide length_factor_ = 1;
  CommandWord excerpt_;
};

}  // namespace

CommandWord make_excerpt(const ExactFigure& figure, std::span<const FigurePiece> pieces,
                         Wide width_factor) {
  return ExcerptMaker(figure, pieces, width_factor).make();
}

}  // namespace lsys
