// The postman's problem. The pen must lift or land wherever an odd number of lines meet, so those
// places are paired up by hops through the air. Every part of the graph then has a round trip,
// which Hierholzer's algorithm finds, and the longest hop of each is left out.
#include "export/plot/routes.hpp"

#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "export/plot/pairing.hpp"

namespace lsys {
namespace {

class RouteFinder {
 public:
  RouteFinder(std::span<const PenLine> lines, double tolerance)
      : drawn_ends_(2 * lines.size()), vertex_at_(drawn_ends_) {
    number_vertices(lines, tolerance);
    link();
  }

  Routes run() && {
    for (std::uint32_t vertex = 0; vertex < points_.size(); ++vertex) {
      if (first_exit_[vertex] == first_exit_[vertex + 1] || choose_exit(vertex, vertex))
        go_round(vertex);
    }
    return std::move(routes_);
  }

 private:
  static constexpr std::uint32_t kMostCompared = 8;

  void number_vertices(std::span<const PenLine> lines, double tolerance) {
    const auto point_of = [&](std::uint32_t end) {
      return end % 2 == 0 ? lines[end / 2].from : lines[end / 2].to;
    };
    std::vector<KeyedIndex> ends(vertex_at_.size());
    for (std::uint32_t end = 0; end < ends.size(); ++end) ends[end] = {point_of(end).x, end};
    for_each_cluster(std::span(ends), tolerance, [&](std::span<KeyedIndex> column) {
      for (auto& [y, end] : column) y = point_of(end).y;
      for_each_cluster(column, tolerance, [&](std::span<const KeyedIndex> together) {
        for (const auto& [y, end] : together) vertex_at_[end] = points_.size();
        points_.push_back(point_of(together[0].index));
      });
    });
  }

  void link() {
    const auto is_loop = [&](std::size_t end) { return vertex_at_[end] == vertex_at_[end ^ 1]; };
    first_exit_.assign(points_.size() + 1, 0);
    for (std::size_t end = 0; end < vertex_at_.size(); ++end)
      first_exit_[vertex_at_[end]] += is_loop(end) ? 0 : 1;
    std::vector<std::uint32_t> odd;
    std::vector<kernels::Vector2> odd_points;
    for (std::uint32_t vertex = 0; vertex < points_.size(); ++vertex) {
      if (first_exit_[vertex] % 2 == 0) continue;
      odd.push_back(vertex);
      odd_points.push_back(points_[vertex]);
      ++first_exit_[vertex];
    }
    const std::vector<std::uint32_t> partners = pair_up(odd_points);
    for (std::uint32_t i = 0; i < odd.size(); ++i) {
      if (i < partners[i]) vertex_at_.insert(vertex_at_.end(), {odd[i], odd[partners[i]]});
    }
    std::partial_sum(first_exit_.begin(), first_exit_.end(), first_exit_.begin());
    exits_.resize(first_exit_.back());
    for (std::uint32_t end = vertex_at_.size(); end-- > 0;) {
      if (!is_loop(end)) exits_[--first_exit_[vertex_at_[end]]] = end;
    }
    next_exit_ = first_exit_;
    is_used_.resize(vertex_at_.size() / 2);
  }

  /// The end of an unused line at `here`. It goes as straight on as it can, and into the air last.
  std::optional<std::uint32_t> choose_exit(std::uint32_t before, std::uint32_t here) {
    std::uint32_t& next = next_exit_[here];
    while (next < first_exit_[here + 1] && is_used_[exits_[next] / 2]) ++next;
    if (next == first_exit_[here + 1]) return std::nullopt;
    std::uint32_t best = exits_[next];

    const auto [x, y] = points_[here];
    double straightest = -HUGE_VAL;
    for (std::uint32_t i = next; i < std::min(first_exit_[here + 1], next + kMostCompared); ++i) {
      const std::uint32_t other = vertex_at_[exits_[i] ^ 1];
      if (is_used_[exits_[i] / 2] || exits_[i] >= drawn_ends_) continue;
      const double dx = points_[other].x - x;
      const double dy = points_[other].y - y;
      const double ahead = (dx * (x - points_[before].x) + dy * (y - points_[before].y)) /
                           std::sqrt(dx * dx + dy * dy);
      if (ahead > straightest) best = exits_[i];
      straightest = std::max(straightest, ahead);
    }
    return best;
  }

  void go_round(std::uint32_t start) {
    routes_.add();
    bool has_hopped = true;
    // Each step has its vertex, and whether a hop led there.
    for (std::vector<std::pair<std::uint32_t, bool>> way{{start, false}}; !way.empty();) {
      const auto [here, is_after_hop] = way.back();
      if (const auto exit = choose_exit(way.size() > 1 ? way.end()[-2].first : here, here)) {
        is_used_[*exit / 2] = true;
        way.emplace_back(vertex_at_[*exit ^ 1], *exit >= drawn_ends_);
        continue;
      }
      way.pop_back();
      routes_.extend(std::array{
          Waypoint{points_[here].x, points_[here].y, std::exchange(has_hopped, is_after_hop)}});
    }
    start_after_longest_hop();
  }

  void start_after_longest_hop() {
    const std::span<Waypoint> trip = std::span(routes_.items).last(routes_.pieces.back().length);
    std::size_t first = 0;
    double longest = 0;
    for (std::size_t i = 1; i < trip.size(); ++i) {
      const double hop = trip[i].is_after_lift
                             ? std::hypot(trip[i].x - trip[i - 1].x, trip[i].y - trip[i - 1].y)
                             : 0;
      if (hop > longest) first = i;
      longest = std::max(longest, hop);
    }
    if (first == 0) return;
    // The trip's first point is also its last.
    std::rotate(trip.begin() + 1, trip.begin() + static_cast<std::ptrdiff_t>(first), trip.end());
    routes_.items.erase(routes_.items.end() - std::ssize(trip));
    --routes_.pieces.back().length;
  }

  std::size_t drawn_ends_;                // The later ones are of hops.
  std::vector<kernels::Vector2> points_;  // By vertex.
  std::vector<std::uint32_t> vertex_at_;  // By end. Line i has the ends 2i and 2i + 1.
  std::vector<std::uint32_t> exits_;      // The ends at each vertex, one after another.
  std::vector<std::uint32_t> first_exit_;
  std::vector<std::uint32_t> next_exit_;  // The first that may be unused.
  std::vector<bool> is_used_;             // By line.
  Routes routes_;
};

}  // namespace

Routes join_into_routes(std::span<const PenLine> lines, double tolerance) {
  return RouteFinder(lines, tolerance).run();
}

}  // namespace lsys
