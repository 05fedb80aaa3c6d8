#include "scene/exact/piece_walk.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "scene/descent.hpp"
#include "scene/exact/occurrences.hpp"
#include "scene/outliner.hpp"

namespace lsys {
namespace {

// The most nodes that are opened side by side, as in a beam search. The dragon has about ten in
// sight at each level.
constexpr std::size_t kWidestBeam = 128;
// Past this many opened nodes, which take a few seconds, the walk does not go back to the nodes
// that it has put off.
constexpr std::size_t kMostOpenedNodes = 1 << 20;
// What one level may add to the error of a rough place, as a share of the sizes involved.
constexpr Wide kRounding = 0x1p-50L;
// A rough place is worked out afresh once its error is this share of its node.
constexpr Wide kLargestError = 0x1p-6L;

/// An occurrence that may be in sight. Its pose is in the frame of the ray, with z counted from
/// the walk's `base_z_`.
struct Prospect {
  Occurrences::Id id;
  NodeId node;
  RoughPose pose;
  std::uint32_t depth;
  Wide error;  ///< Of its place.
  // The sphere that holds it, with its widths.
  WidePoint center{};
  Wide radius = 0;
  mpz_class segments_before{};
};

/// The occurrences that are being opened, in the order of the word.
using Beam = std::vector<Prospect>;

enum class Overlap { none, partial, whole };

class PieceWalk final : Descent<Prospect> {
 public:
  PieceWalk(ExactFigure& figure, const PieceQuery& query) : figure_(figure), query_(query) {}

  FoundPieces run() {
    waiting_[0] = {{Occurrences::kRoot, graph_.root(), {}, 0, 0}};
    descend();
    FoundPieces found = gather();
    found.is_whole = waiting_.empty();
    return found;
  }

 private:
  bool may_go_on() override {
    return finished_.size() + polygons_.size() < query_.most && opened_ < kMostOpenedNodes;
  }

  Wide view_at(const Prospect& one) const {
    return sight_.radius_at(rough_base_z_ + one.center.z - one.radius);
  }

  /// Fills in its sphere, and returns whether that meets the sight.
  bool may_be_seen(Prospect& one) const {
    const NodeBound& bound = figure_.bound(one.node);
    const Wide tube =
        std::max(bound.set_width, bound.share_of_width * one.pose.width) * sight_.radius_per_width;
    one.center = one.pose.point(bound.center);
    one.radius = bound.radius * one.pose.scale + tube;
    const Wide margin = view_at(one) + one.error;
    if (one.center.z - one.radius - one.error > nearest_) return false;
    const WidePoint middle{one.center.x, one.center.y, 0};
    if (middle.dot(middle) > (one.radius + margin) * (one.radius + margin)) return false;
    if (!graph_.is_leaf(one.node)) return true;
    const WidePoint half = one.pose.direction(bound.center);
    const Wide across = std::abs(middle.x * half.y - middle.y * half.x);
    return !(across > (tube + margin) * std::sqrt(half.x * half.x + half.y * half.y));
  }

  /// How the range of segments meets a node that has `segments` of them, or a polygon, which has
  /// none.
  Overlap overlap_with_range(const mpz_class& before, const mpz_class& segments,
                             bool has_polygons) const {
    if (!query_.range) return Overlap::whole;
    const auto& [from, to] = *query_.range;
    if (last_segment_ < 0) return Overlap::whole;
    // The first and the last segment that anything in it goes with.
    const mpz_class& first = std::min(before, last_segment_);
    mpz_class last = before + segments - (has_polygons ? 0 : 1);
    if (last > last_segment_) last = last_segment_;
    if (last < from || first >= to) return Overlap::none;
    return first >= from && last < to ? Overlap::whole : Overlap::partial;
  }

  /// Adds an occurrence to the beam or to the finished pieces, unless it is out of the range.
  void sort_in(Prospect&& one, Beam& beam) {
    const NodeTraits& traits = traits_[one.node];
    const Overlap overlap =
        overlap_with_range(one.segments_before, figure_.segments(one.node), traits.has_polygons);
    if (overlap == Overlap::none) return;
    const bool is_finished =
        graph_.is_leaf(one.node) || (overlap == Overlap::whole && !traits.has_loose_braces() &&
                                     one.radius <= sight_.largest * view_at(one));
    if (is_finished) last_found_ = std::max(last_found_, one.id);
    (is_finished ? finished_ : beam).push_back(std::move(one));
  }

  void resolve(const Beam& beam) {
    std::vector<Occurrences::Id> ids(beam.size());
    std::ranges::transform(beam, ids.begin(), &Prospect::id);
    occurrences_.resolve(ids);
  }

  LongAxes on_ray(const LongPose& pose) {
    LongAxes axes = sight_.to_ray.then(turtle_.axes(pose));
    axes.position.z = axes.position.z - base_z_;
    return axes;
  }

  RoughPose rough_on_ray(const LongPose& pose) { return RoughPose::of(on_ray(pose), pose.width); }

  static Wide error_of(const RoughPose& pose) {
    return kRounding * (std::abs(pose.position.x) + std::abs(pose.position.y));
  }

  void set_base(const LongNumber& z) {
    base_z_ = z;
    rough_base_z_ = static_cast<Wide>(z);
    if (sight_.nearest) nearest_ = static_cast<Wide>(*sight_.nearest - z);
  }

  /// What has been opened since the beam was put off is of no more use, unless it led to a piece.
  void resume(Beam& beam) override {
    if (put_off_.empty()) return refresh(beam);
    set_base(put_off_.back().base_z);
    occurrences_.keep_first(std::max<std::size_t>(put_off_.back().occurrences, last_found_ + 1));
    put_off_.pop_back();
  }

  /// Resets the beam's rough poses from exact ones, which clears the error that they have gathered.
  void refresh(Beam& beam) {
    resolve(beam);
    set_base(sight_.to_ray.point(occurrences_.pose(beam[0].id).frame.position).z);
    Beam fresh;
    for (Prospect& one : beam) {
      one.pose = rough_on_ray(occurrences_.pose(one.id));
      one.error = error_of(one.pose);
      if (traits_[one.node].draws() && may_be_seen(one)) sort_in(std::move(one), fresh);
    }
    beam = std::move(fresh);
  }

  void measure(const Beam& beam) override {
    turtle_.poll();
    large_ = std::ranges::max_element(beam, {}, &Prospect::radius)->radius / 2;
  }
  bool is_large(const Prospect& one) override { return !(one.radius < large_); }

  /// Whether a child may close a polygon that it has not opened, and that is wanted.
  bool closes_polygon_in_range(const Prospect& parent) const {
    const std::span<const NodeId> children = graph_.children(parent.node);
    if (std::ranges::none_of(children, [&](NodeId child) { return traits_[child].closes > 0; }))
      return false;
    bool closes = false;
    mpz_class before = parent.segments_before;
    traits_.for_each_child(parent.node, [&](NodeId child, std::uint32_t /*depth*/) {
      closes |= traits_[child].closes > 0 &&
                overlap_with_range(before, figure_.segments(child), true) != Overlap::none;
      before += figure_.segments(child);
    });
    return closes;
  }

  void open(const Prospect& parent, Beam& beam) override {
    ++opened_;
    const std::span<const NodeId> children = graph_.children(parent.node);
    const auto has_child = [&](auto test) {
      return std::ranges::any_of(children,
                                 [&](NodeId id) { return std::invoke(test, traits_[id]); });
    };
    // After a bend, only the turtle itself can tell where a child is.
    const bool bends = has_child(&NodeTraits::stem_steers);
    const bool has_braces = closes_polygon_in_range(parent);
    std::vector<LongPose> exact;
    if (bends || has_braces) {
      occurrences_.resolve({&parent.id, 1});
      exact =
          turtle_.poses_of_children(parent.node, occurrences_.pose(parent.id), children.size() - 1);
    }
    std::size_t outlining_work = 0;
    Outliner outliner(turtle_, outlining_work);
    mpz_class before = parent.segments_before;
    Wide error = parent.error;
    const auto step = [&](std::size_t position, RoughPose& pose, std::uint32_t depth) {
      const NodeId child = children[position];
      if (traits_[child].draws()) {
        Prospect one{0, child, pose, parent.depth + depth, error + kRounding * parent.radius};
        if (bends) one.error = error_of(one.pose = rough_on_ray(exact[position]));
        if (may_be_seen(one)) {
          one.id = occurrences_.add(parent.id, position);
          one.segments_before = before;
          sort_in(std::move(one), beam);
        }
      }
      const auto pass = [&](NodeId passed) { before += figure_.segments(passed); };
      const auto close = [&](std::vector<LongPoint> corners, std::vector<OutlineTag> tags,
                             const LongPose& last) {
        add_polygon({.node = kOpen,
                     .corners = std::move(corners),
                     .colour = last.colour,
                     .segments_before = before,
                     .tags = std::move(tags)},
                    parent.id, position);
      };
      has_braces ? outliner.add(position, child, exact[position], close, pass) : pass(child);
      if (position + 1 == children.size()) return;
      pose.advance(figure_.rough_move(child));
      error += error_of(pose);
    };
    traits_.walk(parent.node, parent.pose, step);
  }

  void add_polygon(FigurePiece polygon, Occurrences::Id parent, std::size_t position) {
    polygon.enclose_corners();
    if (overlap_with_range(polygon.segments_before, 0, true) != Overlap::none &&
        trim_to_sight(polygon, graph_, sight_))
      polygons_.emplace_back(last_found_ = occurrences_.add(parent, position), std::move(polygon));
  }

  void thin_out(Beam& beam) override {
    // Just after it is refreshed, a node that lies far from its own start may still be this unsure.
    const auto is_unsure = [&](const Prospect& one) {
      return one.error > kLargestError * (one.radius + view_at(one)) + 4 * error_of(one.pose);
    };
    if (std::ranges::any_of(beam, is_unsure)) refresh(beam);
    if (beam.size() > kWidestBeam && query_.merges_repeats) merge_repeats(beam);
    while (beam.size() > kWidestBeam) {
      put_off_far_half(beam, [](const Prospect& one) { return one.center.z; });
      put_off_.push_back({base_z_, occurrences_.size()});
    }
  }

  /// Of the occurrences of a node in one pose, it keeps the last, which is drawn on top.
  void merge_repeats(Beam& beam) {
    const auto key_of = [&](const Prospect& one) {
      const Wide cell = std::exp2(std::logb(one.radius + view_at(one)) - 3);
      const WidePoint heading = one.pose.turn.heading.as<Wide>() * one.radius;
      CellKey key(one.node);
      // The shift keeps the points of a regular figure off the borders of the cells.
      for (const Wide value : {one.center.x, one.center.y, one.center.z, heading.x, heading.y})
        key.add(static_cast<double>(value / cell - 0.1L));
      return key.value();
    };
    std::ranges::reverse(beam);
    std::vector<Occurrences::Id> suspects;
    merge_by_key(beam, key_of, [&](const Prospect& last, const Prospect& earlier) {
      suspects.insert(suspects.end(), {earlier.id, last.id});
      return false;
    });
    occurrences_.resolve(suspects);
    merge_by_key(beam, key_of, [&](const Prospect& last, const Prospect& earlier) {
      return draw_the_same(earlier, last);
    });
    std::ranges::reverse(beam);
  }

  bool draw_the_same(const Prospect& left, const Prospect& right) {
    const LongAxes one = turtle_.axes(occurrences_.pose(left.id));
    const LongAxes other = turtle_.axes(occurrences_.pose(right.id));
    const NodeBound& bound = figure_.bound(left.node);
    const auto gap = [&](LongPoint LongAxes::*part) {
      return (one.*part - other.*part).as<Wide>().length();
    };
    const Wide apart = gap(&LongAxes::position) + (gap(&LongAxes::heading) + gap(&LongAxes::left)) *
                                                      (bound.center.length() + bound.radius);
    return left.node == right.node && left.pose.width == right.pose.width &&
           apart < 0x1p-24L * sight_.radius;
  }

  FoundPieces gather() {
    resolve(finished_);
    std::vector<std::pair<Occurrences::Id, FigurePiece>> all = std::move(polygons_);
    for (Prospect& one : finished_) {
      turtle_.poll();
      const LongPose& pose = occurrences_.pose(one.id);
      const WidePoint& center = figure_.bound(one.node).center;
      FigurePiece piece{one.node, {}, turtle_.axes(pose), pose.width, pose.colour, one.depth};
      piece.segments_before = std::move(one.segments_before);
      piece.center = piece.axes.point({LongNumber::exactly(center.x), LongNumber::exactly(center.y),
                                       LongNumber::exactly(center.z)});
      piece.radius = one.radius;
      piece.sequels = graph_.sequels(one.node);
      if (trim_to_sight(piece, graph_, sight_)) all.emplace_back(one.id, std::move(piece));
      occurrences_.forget(one.id);
    }
    std::vector<std::size_t> order(all.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, [&](std::size_t left, std::size_t right) {
      const int by_segments =
          cmp(all[left].second.segments_before, all[right].second.segments_before);
      return by_segments != 0 ? by_segments < 0
                              : occurrences_.is_earlier_in_word(all[left].first, all[right].first);
    });
    FoundPieces found;
    found.pieces.reserve(all.size());
    for (const std::size_t i : order) {
      found.pieces.push_back(std::move(all[i].second));
      if (query_.wants_addresses) found.addresses.push_back(occurrences_.address(all[i].first));
    }
    return found;
  }

  ExactFigure& figure_;
  const PieceQuery& query_;
  const Sight& sight_ = query_.sight;
  const GraphTraits& traits_ = figure_.traits();
  const WordGraph& graph_ = figure_.graph();
  LongTurtle& turtle_ = figure_.turtle();
  mpz_class last_segment_ = figure_.segments(graph_.root()) - 1;
  Occurrences occurrences_{figure_};
  // Rough depths are counted from here, so that they keep the order of near neighbours.
  LongNumber base_z_;
  Wide rough_base_z_ = 0;
  Wide nearest_ = Sight::kEverything;
  Wide large_ = 0;  // The least radius that the next level opens.
  /// How the walk stood when a beam was put off.
  struct PutOff {
    LongNumber base_z;
    std::size_t occurrences;
  };
  std::vector<PutOff> put_off_;  // By rank.
  std::size_t opened_ = 0;
  Occurrences::Id last_found_ = 0;
  Beam finished_;
  std::vector<std::pair<Occurrences::Id, FigurePiece>> polygons_;
};

}  // namespace

FoundPieces find_pieces(ExactFigure& figure, const PieceQuery& query) {
  const LongPrecision precision(figure.walking_bits());
  return PieceWalk(figure, query).run();
}

}  // namespace lsys
