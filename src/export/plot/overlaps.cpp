#include "export/plot/overlaps.hpp"

#include <cmath>
#include <numbers>
#include <set>

namespace lsys {
namespace {

constexpr double kParallel = 1e-6;  // In radians.
// Where directions wrap around. No usual angle comes near it.
constexpr double kSeam = 0.1234567;

class OverlapCutter {
 public:
  OverlapCutter(std::span<const PenLine> lines, double tolerance)
      : lines_(lines), tolerance_(tolerance) {}

  std::vector<PenLine> run() && {
    std::vector<KeyedIndex> by_direction;
    by_direction.reserve(lines_.size());
    pieces_.reserve(lines_.size());
    for (std::uint32_t i = 0; i < lines_.size(); ++i) {
      const double x = lines_[i].to.x - lines_[i].from.x;
      const double y = lines_[i].to.y - lines_[i].from.y;
      if (x * x + y * y <= 4 * tolerance_ * tolerance_) {
        pieces_.push_back(lines_[i]);
        continue;
      }
      const double angle = std::atan(y / x);
      by_direction.push_back({angle < kSeam ? angle + std::numbers::pi : angle, i});
    }
    for_each_cluster(std::span(by_direction), kParallel, [&](std::span<KeyedIndex> parallel) {
      const kernels::Vector2 along{std::cos(parallel[0].key), std::sin(parallel[0].key)};
      for (auto& [offset, index] : parallel) {
        const auto& [from, to, pen] = lines_[index];
        offset = ((from.y + to.y) * along.x - (from.x + to.x) * along.y) / 2;
      }
      for_each_cluster(parallel, tolerance_, [&](auto collinear) { sweep(collinear, along); });
    });
    return std::move(pieces_);
  }

 private:
  struct End {
    double key;
    std::uint32_t line;
    kernels::Vector2 point;
  };

  void sweep(std::span<const KeyedIndex> collinear, kernels::Vector2 along) {
    if (collinear.size() == 1) return pieces_.push_back(lines_[collinear[0].index]);
    ends_.clear();
    for (const auto& [offset, index] : collinear) {
      for (const kernels::Vector2 point : {lines_[index].from, lines_[index].to})
        ends_.push_back({point.x * along.x + point.y * along.y, index, point});
    }
    std::set<std::uint32_t> covering;
    kernels::Vector2 before{};
    for_each_cluster(std::span(ends_), tolerance_, [&](std::span<const End> here) {
      if (!covering.empty())
        pieces_.push_back({before, here[0].point, lines_[*covering.rbegin()].pen});
      for (const End& end : here) {
        if (covering.erase(end.line) == 0) covering.insert(end.line);
      }
      before = here[0].point;
    });
  }

  std::span<const PenLine> lines_;
  double tolerance_;
  std::vector<End> ends_;
  std::vector<PenLine> pieces_;
};

}  // namespace

std::vector<PenLine> without_overlaps(std::span<const PenLine> lines, double tolerance) {
  return OverlapCutter(lines, tolerance).run();
}

}  // namespace lsys
