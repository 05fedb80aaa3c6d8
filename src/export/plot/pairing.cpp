#include "export/plot/pairing.hpp"

#include <cmath>
#include <optional>

#include "export/plot/nearest.hpp"

namespace lsys {
namespace {

constexpr int kSwappingRounds = 3;

class Pairing {
 public:
  explicit Pairing(std::span<const kernels::Vector2> points)
      : points_(points), tree_(points), partners_(points.size()) {}

  std::vector<std::uint32_t> run() && {
    pair_greedily();
    for (int round = 0; round < kSwappingRounds; ++round) {
      for (std::uint32_t point = 0; point < points_.size(); ++point) swap_partner_of(point);
    }
    return std::move(partners_);
  }

 private:
  double distance(std::uint32_t a, std::uint32_t b) const {
    const double x = points_[a].x - points_[b].x;
    const double y = points_[a].y - points_[b].y;
    return std::sqrt(x * x + y * y);
  }

  void pair(std::uint32_t a, std::uint32_t b) {
    partners_[a] = b;
    partners_[b] = a;
  }

  /// The nearest two, then the nearest two of the rest, and so on. A chain of nearest neighbours
  /// ends in such a pair.
  void pair_greedily() {
    std::vector<std::uint32_t> chain;
    for (std::uint32_t first = 0; first < points_.size(); ++first) {
      if (tree_.is_in(first)) tree_.remove(chain.emplace_back(first));
      while (!chain.empty()) {
        const std::uint32_t last = chain.back();
        const std::optional<std::uint32_t> next = tree_.nearest(points_[last]);
        if (next &&
            (chain.size() == 1 || distance(last, *next) < distance(last, chain.end()[-2]))) {
          tree_.remove(chain.emplace_back(*next));
        } else {
          pair(last, chain.end()[-2]);
          chain.resize(chain.size() - 2);
        }
      }
    }
  }

  /// The last pairs of the greedy way are far apart. A swap can only gain if it gives some point a
  /// nearer partner.
  void swap_partner_of(std::uint32_t point) {
    const std::uint32_t partner = partners_[point];
    const double apart = distance(point, partner);
    std::uint32_t best = partner;
    double most_gained = 0;
    tree_.for_each_near(points_[point], apart, [&](std::uint32_t other) {
      const double gained = apart + distance(other, partners_[other]) - distance(point, other) -
                            distance(partner, partners_[other]);
      if (other == point || gained <= most_gained) return;
      best = other;
      most_gained = gained;
    });
    if (best == partner) return;
    pair(partner, partners_[best]);
    pair(point, best);
  }

  std::span<const kernels::Vector2> points_;
  NearestPoints tree_;
  std::vector<std::uint32_t> partners_;
};

}  // namespace

std::vector<std::uint32_t> pair_up(std::span<const kernels::Vector2> points) {
  return Pairing(points).run();
}

}  // namespace lsys
